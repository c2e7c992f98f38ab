// What the C# side of each exchange shares. Files are in the current folder.
using System;
using System.IO;
using System.Runtime.Serialization;
using System.Text;

static class Check
{
    public static void Equal<T>(T expected, T actual)
    {
        if (!Equals(expected, actual)) throw new Exception($"expected {expected}\n but got {actual}");
    }

    public static string Xml(XmlObjectSerializer serializer, object value)
    {
        var stream = new MemoryStream();
        serializer.WriteObject(stream, value);
        return Encoding.UTF8.GetString(stream.ToArray());
    }

    public static T Read<T>(string file, XmlObjectSerializer serializer = null)
    {
        using (var stream = File.OpenRead(file)) return (T)(serializer ?? new DataContractSerializer(typeof(T))).ReadObject(stream);
    }

    // Reads a file that Rust wrote, and checks that .NET writes the same bytes for its value.
    public static T ReadExact<T>(string file, XmlObjectSerializer serializer = null)
    {
        var value = Read<T>(file, serializer);
        Equal(Xml(serializer ?? new DataContractSerializer(typeof(T)), value), File.ReadAllText(file));
        return value;
    }

    public static void Write<T>(string file, T value, XmlObjectSerializer serializer = null) =>
        File.WriteAllText(file, Xml(serializer ?? new DataContractSerializer(typeof(T)), value));
}
