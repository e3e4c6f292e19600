namespace Wide.Grpc;

/// <summary>
/// The codes of gRPC by their numbers, with the names and HTTP statuses that google/rpc/code.proto gives them.
/// Wide.AspNetCore compiles this file too, since it refers to no package of gRPC.
/// </summary>
internal static class GrpcCodes
{
    private const int Unknown = 2;

    private static readonly (string Name, int Status)[] Meanings =
    [
        ("OK", 200), ("CANCELLED", 499), ("UNKNOWN", 500), ("INVALID_ARGUMENT", 400), ("DEADLINE_EXCEEDED", 504),
        ("NOT_FOUND", 404), ("ALREADY_EXISTS", 409), ("PERMISSION_DENIED", 403), ("RESOURCE_EXHAUSTED", 429),
        ("FAILED_PRECONDITION", 400), ("ABORTED", 409), ("OUT_OF_RANGE", 400), ("UNIMPLEMENTED", 501),
        ("INTERNAL", 500), ("UNAVAILABLE", 503), ("DATA_LOSS", 500), ("UNAUTHENTICATED", 401),
    ];

    public static (string Name, int Status) MeaningOf(int code) =>
        Meanings[code >= 0 && code < Meanings.Length ? code : Unknown];
}
