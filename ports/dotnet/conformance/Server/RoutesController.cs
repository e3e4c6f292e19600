using Microsoft.AspNetCore.Mvc;

namespace Wide.Conformance;

/// <summary>The routes as a controller's actions.</summary>
public sealed class RoutesController : ControllerBase
{
    [AcceptVerbs("GET", "HEAD", Route = "users/{id}")]
    public IActionResult GetUser() => Content(Routes.User());

    [HttpGet("status/{code}")]
    public IActionResult GetStatus(int code) => StatusCode(code);

    [HttpGet("problem")]
    public IActionResult GetProblem() => Content(Routes.Problem());

    [HttpGet("crash")]
    public IActionResult GetCrash() => Content(Routes.Crash());

    [HttpGet("mapped")]
    public IActionResult GetMapped() => Content(Routes.Mapped());

    [HttpGet("redirect")]
    public IActionResult GetRedirect() => Redirect("/users/1");

    [HttpGet("not-found")]
    public IActionResult GetNotFound() => NotFound();

    [HttpGet("stream")]
    public Task GetStream() => Routes.StreamAsync(Response);

    [HttpGet("broken")]
    public Task GetBroken() => Routes.BrokenAsync(Response);

    [HttpGet("drip")]
    public Task GetDrip(CancellationToken left) => Routes.DripAsync(Response, left);

    [HttpGet("slow")]
    public async Task<IActionResult> GetSlow(CancellationToken left) => Content(await Routes.SlowAsync(left));

    [HttpGet("late")]
    public IActionResult GetLate() => Content(Routes.Late());

    [HttpGet("fork")]
    public async Task<IActionResult> GetFork() => Content(await Routes.ForkAsync());

    [HttpPost("echo")]
    public Task<string> PostEcho() => Routes.EchoAsync(Request);

    [HttpGet("socket")]
    public Task GetSocket(CancellationToken left) => Routes.SocketAsync(HttpContext, left);

    [HttpGet("health")]
    public IActionResult GetHealth() => Content(Routes.Health());
}
