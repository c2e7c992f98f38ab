// Each kind of change, in two versions. One version writes and the other reads, both ways.
// For each kind it saves both schemas, and prints whether each way failed or lost a value.
using System;
using System.Collections.Generic;
using System.IO;
using System.Linq;
using System.Runtime.Serialization;
using System.Xml.Schema;

namespace Before {
    [DataContract(Name = "T", Namespace = "urn:v")] public class NewOptional { [DataMember] public int B = 1; }
    [DataContract(Name = "T", Namespace = "urn:v")] public class NewRequired { [DataMember] public int B = 1; }
    [DataContract(Name = "T", Namespace = "urn:v")] public class RemovedRequired { [DataMember(IsRequired = true)] public int A = 1; [DataMember] public int B = 1; }
    [DataContract(Name = "T", Namespace = "urn:v")] public class NowRequired { [DataMember(EmitDefaultValue = false)] public int A; }
    [DataContract(Name = "T", Namespace = "urn:v")] public class NowNillable { [DataMember] public int A = 1; }
    [DataContract(Name = "T", Namespace = "urn:v")] public class Order { [DataMember(Order = 1)] public int A = 1; [DataMember(Order = 2)] public int B = 2; }
    [DataContract(Name = "T", Namespace = "urn:v")] public class Wider { [DataMember] public int A = int.MaxValue; }
    [DataContract(Name = "T", Namespace = "urn:v")] public class Narrower { [DataMember] public string A = "text"; }
    [DataContract(Name = "T", Namespace = "urn:v")] public class OtherType { [DataMember] public Guid A = Guid.NewGuid(); }
    [DataContract(Name = "T", Namespace = "urn:v")] public class Namespace { [DataMember] public Inner A = new Inner(); }
    [DataContract(Name = "T", Namespace = "urn:v")] public class RenamedType { [DataMember] public Inner A = new Inner(); }
    [DataContract(Name = "T", Namespace = "urn:v")] public class NewSubtype { [DataMember] public Inner A = new Inner(); }
    [DataContract(Name = "T", Namespace = "urn:v")] public class NewValue { [DataMember] public Color A = Color.Green; }
    [DataContract(Name = "T", Namespace = "urn:v")] public class RemovedValue { [DataMember] public Color A = Color.Green; }
    [DataContract(Name = "T", Namespace = "urn:v")] public class ItemName { [DataMember] public Items A = new Items { 1 }; }
    [DataContract(Namespace = "urn:v")] public class Inner { [DataMember] public int X = 1; public override string ToString() => "" + X; }
    [DataContract(Namespace = "urn:v")] public enum Color { [EnumMember] Red, [EnumMember] Green }
    [CollectionDataContract(Namespace = "urn:v", ItemName = "a")] public class Items : List<int> { public override string ToString() => "" + Count; }
}

namespace After {
    [DataContract(Name = "T", Namespace = "urn:v")] public class NewOptional { [DataMember] public int A = 1; [DataMember] public int B = 1; }
    [DataContract(Name = "T", Namespace = "urn:v")] public class NewRequired { [DataMember(IsRequired = true)] public int A = 1; [DataMember] public int B = 1; }
    [DataContract(Name = "T", Namespace = "urn:v")] public class RemovedRequired { [DataMember] public int B = 1; }
    [DataContract(Name = "T", Namespace = "urn:v")] public class NowRequired { [DataMember(IsRequired = true)] public int A = 1; }
    [DataContract(Name = "T", Namespace = "urn:v")] public class NowNillable { [DataMember] public int? A; }
    [DataContract(Name = "T", Namespace = "urn:v")] public class Order { [DataMember(Order = 2)] public int A = 1; [DataMember(Order = 1)] public int B = 2; }
    [DataContract(Name = "T", Namespace = "urn:v")] public class Wider { [DataMember] public long A = long.MaxValue; }
    [DataContract(Name = "T", Namespace = "urn:v")] public class Narrower { [DataMember] public int A = 1; }
    [DataContract(Name = "T", Namespace = "urn:v")] public class OtherType { [DataMember] public int A = 1; }
    [DataContract(Name = "T", Namespace = "urn:v")] public class Namespace { [DataMember] public Moved A = new Moved(); }
    [DataContract(Name = "T", Namespace = "urn:v")] public class RenamedType { [DataMember] public Renamed A = new Renamed(); }
    [DataContract(Name = "T", Namespace = "urn:v")] public class NewSubtype { [DataMember] public Inner A = new Sub(); }
    [DataContract(Name = "T", Namespace = "urn:v")] public class NewValue { [DataMember] public More A = More.Blue; }
    [DataContract(Name = "T", Namespace = "urn:v")] public class RemovedValue { [DataMember] public Fewer A = Fewer.Red; }
    [DataContract(Name = "T", Namespace = "urn:v")] public class ItemName { [DataMember] public Items A = new Items { 1 }; }
    [DataContract(Name = "Inner", Namespace = "urn:w")] public class Moved { [DataMember] public int X = 1; public override string ToString() => "" + X; }
    [DataContract(Namespace = "urn:v")] public class Renamed { [DataMember] public int X = 1; public override string ToString() => "" + X; }
    [DataContract(Namespace = "urn:v"), KnownType(typeof(Sub))] public class Inner { [DataMember] public int X = 1; public override string ToString() => "" + X; }
    [DataContract(Namespace = "urn:v")] public class Sub : Inner { }
    [DataContract(Name = "Color", Namespace = "urn:v")] public enum More { [EnumMember] Red, [EnumMember] Green, [EnumMember] Blue }
    [DataContract(Name = "Color", Namespace = "urn:v")] public enum Fewer { [EnumMember] Red }
    [CollectionDataContract(Namespace = "urn:v", ItemName = "b")] public class Items : List<int> { public override string ToString() => "" + Count; }
}

static class Program
{
    // An old request also breaks if the new version has no place for one of its members.
    static bool Breaks(Type writer, Type reader, bool mustKeepAll)
    {
        var sent = Activator.CreateInstance(writer);
        var stream = new MemoryStream();
        new DataContractSerializer(writer).WriteObject(stream, sent);
        stream.Position = 0;
        try {
            var received = new DataContractSerializer(reader).ReadObject(stream);
            return writer.GetFields().Any(field => reader.GetField(field.Name) == null ? mustKeepAll
                : "" + field.GetValue(sent) != "" + reader.GetField(field.Name).GetValue(received));
        } catch (SerializationException) { return true; }
    }

    static void Export(Type type, string folder)
    {
        var exporter = new XsdDataContractExporter();
        exporter.Export(type);
        Directory.CreateDirectory(folder);
        var number = 0;
        foreach (var schema in exporter.Schemas.Schemas().Cast<XmlSchema>().Where(own => own.TargetNamespace != XmlSchema.Namespace)) {
            // Only `T` is a root here.
            foreach (var root in schema.Items.OfType<XmlSchemaElement>().Where(own => own.Name != "T").ToList()) schema.Items.Remove(root);
            using (var file = File.Create($"{folder}/{number++}.xsd")) schema.Write(file);
        }
    }

    static void Main()
    {
        using (var verdicts = File.CreateText("verdicts.txt"))
        foreach (var before in typeof(Program).Assembly.GetTypes().Where(type => type.Namespace == "Before" && type.IsClass)) {
            var after = Type.GetType("After." + before.Name);
            if (before.Name == "Inner" || before.Name == "Items") continue;
            Export(before, before.Name + "/old");
            Export(after, before.Name + "/new");
            verdicts.WriteLine($"{before.Name} {Breaks(before, after, true)} {Breaks(after, before, false)}");
        }
    }
}
