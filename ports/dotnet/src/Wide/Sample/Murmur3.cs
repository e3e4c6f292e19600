using System.Buffers.Binary;
using System.Numerics;

namespace Wide.Sample;

/// <summary>MurmurHash3, in its x86 32-bit form.</summary>
internal static class Murmur3
{
    public static uint Hash(ReadOnlySpan<byte> bytes, uint seed)
    {
        var (hash, length) = (seed, (uint)bytes.Length);
        for (; bytes.Length >= 4; bytes = bytes[4..])
        {
            hash ^= Scramble(BinaryPrimitives.ReadUInt32LittleEndian(bytes));
            hash = (BitOperations.RotateLeft(hash, 13) * 5) + 0xe6546b64;
        }
        var tail = 0u;
        for (var index = 0; index < bytes.Length; index++) tail |= (uint)bytes[index] << (8 * index);
        hash ^= Scramble(tail) ^ length;
        hash = (hash ^ (hash >> 16)) * 0x85ebca6b;
        hash = (hash ^ (hash >> 13)) * 0xc2b2ae35;
        return hash ^ (hash >> 16);
    }

    private static uint Scramble(uint block) => BitOperations.RotateLeft(block * 0xcc9e2d51, 15) * 0x1b873593;
}
