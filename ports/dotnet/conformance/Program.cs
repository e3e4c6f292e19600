using Wide.Conformance;

// conformance/PROTOCOL.md and HTTP.md, at the repository's root, say what these do.
switch (args)
{
    case ["driver"]:
        Driver.Run();
        return 0;
    case [("minimal" or "controllers") and var style]:
        await Server.RunAsync(usesControllers: style == "controllers");
        return 0;
    default:
        await Console.Error.WriteLineAsync("Give one of: driver, minimal, controllers");
        return 2;
}
