using Wide.Values;

namespace Wide.Limit;

/// <summary>Bounds the memory of an open event (SPEC 12.5).</summary>
internal static class Shedding
{
    /// <summary>
    /// Shortens the longest containers until the event weighs half its budget, and gives its weight. Values go whole,
    /// so no part of a secret is left.
    /// </summary>
    public static long Shed(Node root, Limits limits)
    {
        var weight = Weigh(root);
        for (var most = Math.Max(limits.Members, limits.Logs); weight > limits.Budget / 2 && most > 0; most /= 2)
        {
            Shorten(root, Role.Event, most);
            weight = Weigh(root);
        }
        return weight;
    }

    private static long Weigh(Node node)
    {
        long weight = Limits.ValueWeight + node.Text.Length;
        foreach (var child in node) weight += Weigh(child) + (node.Kind == Kind.Object ? child.Name.Text.Length : 0);
        return weight;
    }

    private static void Shorten(Node node, Role role, int most)
    {
        if (node.Kind == Kind.Object)
        {
            node.IsCut |= node.KeepMembers(most, role);
            foreach (var member in node) Shorten(member, member.Name.RoleIn(role), most);
            return;
        }
        if (role != Role.Entries)
        {
            node.IsCut |= node.Count > most;
            node.KeepFirst(most);
        }
        foreach (var item in node) Shorten(item, role.OfItems(), most);
    }
}
