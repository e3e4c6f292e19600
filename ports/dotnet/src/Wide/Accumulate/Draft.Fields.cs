using Wide.Values;

namespace Wide.Accumulate;

// Writing fields (SPEC 4).
internal sealed partial class Draft
{
    public void Set(Node fields)
    {
        Root.IsCut |= fields.IsCut;
        while (fields.TakeFirst() is { } member) Set(member.Name, member);
        fields.Release();
    }

    public void Set(ReadOnlySpan<char> path, Node value)
    {
        path = WithinDepth(path);
        for (int dot; (dot = path.LastIndexOf('.')) >= 0; path = path[..dot])
        {
            value = Node.Object().Add(Name.Of(path[(dot + 1)..]), value);
        }
        Set(Name.Of(path), value);
    }

    public void Append(ReadOnlySpan<char> path, Node item)
    {
        var (parent, name) = Walk(path);
        if (parent[name] is { Kind: not (Kind.Array or Kind.Null) } old) old.Become(Node.Array().Add(old.Copy()));
        var array = parent.Ensure(name, Kind.Array);
        if (array.Count <= Limits.Members) array.Add(item);
        else item.Release();
    }

    public void Increment(ReadOnlySpan<char> path, double by)
    {
        var (parent, name) = Walk(path);
        parent.Put(name, Node.Of(parent[name] is { Kind: Kind.Number } old ? old.Number + by : by));
    }

    public void AddTiming(Name name, double milliseconds)
    {
        var timings = Root.Ensure(Names.Timings);
        if (timings[name] is { } sum) sum.Number += milliseconds;
        else timings.Add(name, Node.Of(milliseconds));
    }

    private void Set(Name name, Node value)
    {
        if (name.InEvent == Role.Application) Root.Merge(name, value);
        else if (name.InEvent == Role.Http && value.Kind == Kind.Object) SetHttp(value);
        else if (name.InEvent != Role.Http && !name.IsOwned && value.Kind == Kind.String) Root.Put(name, value);
        else Root.Ensure(Names.Fields).Merge(name, value);
    }

    private void SetHttp(Node members)
    {
        var http = Root.Ensure(Names.Http);
        http.IsCut |= members.IsCut;
        while (members.TakeFirst() is { } member)
        {
            var fits = member.Name.RoleIn(Role.Http) switch
            {
                Role.Text => member.Kind == Kind.String,
                Role.Fixed => member.IsStatus,
                _ => true,
            };
            (fits ? http : Root.Ensure(Names.Fields).Ensure(Names.Http)).Merge(member.Name, member);
        }
        members.Release();
    }

    /// <summary>The object that the last step of a path is in, and that step, for an append or an increment.</summary>
    private (Node Parent, Name Name) Walk(ReadOnlySpan<char> path)
    {
        path = WithinDepth(path);
        var steps = path.Split('.');
        steps.MoveNext();
        var name = Name.Of(path[steps.Current]);

        var ahead = steps;
        var role = name.InEvent;
        if (role == Role.Http && ahead.MoveNext()) role = Name.Of(path[ahead.Current]).RoleIn(Role.Http);
        var parent = role == Role.Application ? Root : Root.Ensure(Names.Fields);
        while (steps.MoveNext()) (parent, name) = (parent.Ensure(name), Name.Of(path[steps.Current]));
        return (parent, name);
    }

    /// <summary>A path without the steps that the depth limit would hide.</summary>
    private ReadOnlySpan<char> WithinDepth(ReadOnlySpan<char> path)
    {
        if (path.Length <= Limits.Depth) return path;
        var depth = 0;
        foreach (var step in path.Split('.'))
        {
            if (++depth > Limits.Depth) return path[..step.End];
        }
        return path;
    }
}
