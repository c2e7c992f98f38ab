// Writes numbers of every type in binary XML, as an array and boxed, and lists their bits in NAME.txt.
using System;
using System.IO;
using System.Linq;
using System.Runtime.Serialization;
using System.Xml;

static class Program
{
    static readonly Random Random = new Random(10);

    /// Random bits, of which a random number at the low end are zero, so that short records occur too.
    static ulong Bits()
    {
        var bytes = new byte[8];
        Random.NextBytes(bytes);
        return BitConverter.ToUInt64(bytes, 0) << Random.Next(64);
    }

    static long Integer() => (long)Bits() >> Random.Next(64);
    static float Float() => BitConverter.ToSingle(BitConverter.GetBytes(Bits()), 4);

    static void Write<T>(string name, Func<T> make, Func<T, object> bits, params T[] edges)
    {
        var values = edges.Concat(Enumerable.Range(0, 3000).Select(_ => make())).ToArray();
        File.WriteAllLines(name + ".txt", values.Select(value => bits(value).ToString()));
        Save(name + ".bin", values);
        Save(name + "-boxed.bin", values.Cast<object>().ToArray());
    }

    static void Save(string file, object value)
    {
        using (var writer = XmlDictionaryWriter.CreateBinaryWriter(File.Create(file)))
            new DataContractSerializer(value.GetType()).WriteObject(writer, value);
    }

    // .NET's writer drops the sign of zero, and a NaN's payload means nothing in XML.
    static double Plain(double value) => double.IsNaN(value) || value == 0 ? 0 : value;

    static void Main()
    {
        Write("i8", () => (sbyte)Integer(), value => value, sbyte.MinValue, sbyte.MaxValue);
        Write("i16", () => (short)Integer(), value => value, short.MinValue, short.MaxValue);
        Write("i32", () => (int)Integer(), value => value, int.MinValue, int.MaxValue);
        Write("i64", Integer, value => value, long.MinValue, long.MaxValue);
        Write("u8", () => (byte)Integer(), value => value, byte.MaxValue);
        Write("u16", () => (ushort)Integer(), value => value, ushort.MaxValue);
        Write("u32", () => (uint)Integer(), value => value, uint.MaxValue);
        Write("u64", () => (ulong)Integer(), value => value, ulong.MaxValue);
        Write("f32", () => (float)Plain(Random.Next(2) == 0 ? Float() : Integer()),
            value => BitConverter.ToUInt32(BitConverter.GetBytes(value), 0),
            float.MaxValue, float.Epsilon, float.NegativeInfinity, 16777216, 2147483648);
        Write("f64", () => Plain(new[] { Float(), Integer(), BitConverter.Int64BitsToDouble((long)Bits()) }[Random.Next(3)]),
            value => (ulong)BitConverter.DoubleToInt64Bits(value),
            double.MaxValue, double.Epsilon, double.PositiveInfinity, 17179869184, 1234567.125, 1.1f);
        Write("decimal", () => new decimal((int)Integer() | 1, (int)Integer(), (int)Integer(), Random.Next(2) == 0, (byte)Random.Next(29)),
            value => value, decimal.MinValue, decimal.MaxValue, 1.50m);
    }
}
