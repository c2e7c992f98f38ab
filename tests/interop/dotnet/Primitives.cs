using System;
using System.Linq;
using System.Xml;
using Golden.Primitives;

static class Program
{
    static void Main()
    {
        var plain = Check.ReadExact<Plain>("plain.xml");
        Check.Equal("a\r\n<b>\0", plain.Text);
        Check.Equal(-1.50m, plain.Money);
        Check.Equal(DateTime.MaxValue, plain.When);
        Check.Equal(TimeSpan.FromSeconds(-90), plain.Span);
        Check.Equal("2024-02-29T23:00:00.0000001-08:00", plain.Where.ToString("o"));
        Check.Equal(new XmlQualifiedName("bare"), plain.QName);
        Check.Equal("0000000a-0000-0000-0000-00000000000b", plain.Id.ToString());
        Check.Write("boxed.xml", new Boxed { First = TimeSpan.MinValue, Second = new DateTime(2020, 1, 2, 3, 4, 5, DateTimeKind.Local) });

        var random = new Random(1);
        Func<byte[]> bits = () => { var bytes = new byte[8]; random.NextBytes(bytes); return bytes; };
        Func<double> modest = () => Math.Round(random.NextDouble(), random.Next(16)) * Math.Pow(10, random.Next(-8, 22));
        Check.Write("doubles.xml", Enumerable.Range(0, 50000).Select(n => n % 2 == 0 ? BitConverter.ToDouble(bits(), 0) : modest()).ToArray());
        Check.Write("floats.xml", Enumerable.Range(0, 50000).Select(n => n % 2 == 0 ? BitConverter.ToSingle(bits(), 0) : (float)modest()).ToArray());
    }
}
