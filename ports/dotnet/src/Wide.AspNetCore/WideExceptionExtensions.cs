using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Mvc;
using Wide.AspNetCore;

namespace Wide;

/// <summary>For error handlers of the application's own.</summary>
public static class WideExceptionExtensions
{
    /// <summary>
    /// What the client may know of an error. Of any but a <see cref="WideException"/> that is only a 500.
    /// </summary>
    public static ProblemDetails ToProblemDetails(this Exception error, HttpContext context) =>
        Problems.Fill(new ProblemDetails(), new WideProblem(error, context.UseLogger().RequestId));
}
