// Writes the benchmark's documents, and times .NET 10 on one of them.
//   write DIR   every document
//   time FILE   for each line "read" or "write" of its input, the MB/s of a spell of that
using System;
using System.IO;
using System.Linq;
using System.Runtime.Serialization;
using System.Text;
using System.Xml;
using System.Xml.Linq;
using System.Xml.Serialization;
using Contoso.Orders;

static class Program
{
    static readonly DataContractSerializer Batches = new DataContractSerializer(typeof(Batch)), Groups = new DataContractSerializer(typeof(Group));
    static readonly XmlSerializer Tables = new XmlSerializer(typeof(Table));
    static readonly XmlWriterSettings Plain = new XmlWriterSettings { Encoding = new UTF8Encoding(false), OmitXmlDeclaration = true };

    static void Main(string[] args)
    {
        if (args[0] == "write") WriteAll(args[1]); else Time(Path.GetFileName(args[1]), File.ReadAllBytes(args[1]));
    }

    static object Read(string name, byte[] bytes)
    {
        if (name == "attributes.xml") using (var reader = XmlReader.Create(new MemoryStream(bytes))) return Tables.Deserialize(reader);
        var quotas = XmlDictionaryReaderQuotas.Max;
        using (var reader = name.EndsWith(".bin") ? XmlDictionaryReader.CreateBinaryReader(bytes, quotas) : XmlDictionaryReader.CreateTextReader(bytes, quotas))
            return (name == "subtypes.xml" ? Groups : Batches).ReadObject(reader);
    }

    static void Write(string name, Stream output, object value)
    {
        if (value is Table) using (var writer = XmlWriter.Create(output, Plain)) Tables.Serialize(writer, value);
        else if (name.EndsWith(".bin")) using (var writer = XmlDictionaryWriter.CreateBinaryWriter(output, null, null, false)) Batches.WriteObject(writer, value);
        else (value is Group ? Groups : Batches).WriteObject(output, value);
    }

    static void WriteAll(string folder)
    {
        Directory.CreateDirectory(folder);
        Directory.SetCurrentDirectory(folder);
        Action<string, object> save = (name, value) => { using (var file = File.Create(name)) Write(name, file, value); };
        foreach (var size in new[] { "small", "large" })
        {
            var batch = Orders.MakeBatch(size == "small" ? 1 : 10000);
            save(size + ".xml", batch);
            save(size + ".bin", batch);
            // Indented, with every namespace under a prefix of its own on the root.
            var root = XElement.Load(size + ".xml");
            var declarations = root.DescendantsAndSelf().Attributes().Where(attribute => attribute.IsNamespaceDeclaration).ToList();
            declarations.Remove();
            root.Add(declarations.Select(attribute => attribute.Value).Distinct()
                .Select((uri, index) => new XAttribute(XNamespace.Xmlns + (uri.EndsWith("instance") ? "xsi" : "ns" + index), uri)));
            File.WriteAllText(size + "-indented.xml", root.ToString());
        }
        save("subtypes.xml", Others.MakeShapes());
        save("attributes.xml", Others.MakeTable());
    }

    static void Time(string name, byte[] bytes)
    {
        var value = Read(name, bytes);
        var output = new MemoryStream(bytes.Length);
        Timing.Serve(bytes.Length, () => Read(name, bytes), () => { output.Position = 0; Write(name, output, value); });
    }
}
