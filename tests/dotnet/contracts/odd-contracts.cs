// Values that .NET 8 writes and reads back. Each root is one kind of fault.
//   run-cs --net8 Record.cs Filler.cs odd-contracts.cs -- odd-contracts 1 0 schema refs binary
using System;
using System.Collections.Generic;
using System.Runtime.Serialization;
using System.Xml;
using System.Xml.Schema;
using System.Xml.Serialization;

namespace Edge
{
    // Binary XML stores a double as a float record when that loses nothing.
    [DataContract] public class Gauge { [DataMember] public double Reading; }

    // IXmlSerializable with no schema is exported in the shape of a DataSet.
    public abstract class Handwritten : IXmlSerializable
    {
        public XmlSchema GetSchema() => null;
        public void ReadXml(XmlReader reader) => reader.Skip();
        public abstract void WriteXml(XmlWriter writer);
    }
    public class Settings : Handwritten
    {
        public override void WriteXml(XmlWriter writer)
        {
            writer.WriteStartElement("entry");
            writer.WriteElementString("key", "colour");
            writer.WriteEndElement();
        }
    }
    public class Slogan : Handwritten { public override void WriteXml(XmlWriter writer) => writer.WriteString("drive on"); }
    public class Pin : Handwritten { public override void WriteXml(XmlWriter writer) => writer.WriteAttributeString("lat", "59.9"); }
    [DataContract] public class OwnElements { [DataMember] public Settings Value = new Settings(); }
    [DataContract] public class OwnText { [DataMember] public Slogan Value = new Slogan(); }
    [DataContract] public class OwnAttributes { [DataMember] public Pin Value = new Pin(); }

    // A collection member that holds another collection contract, named by i:type.
    [CollectionDataContract(ItemName = "Lap")] public class Laps : List<int> { }
    [DataContract, KnownType(typeof(Laps))] public class Race { [DataMember] public List<int> Times = new Laps { 61 }; }
    [DataContract, KnownType(typeof(int[]))] public class Untyped { [DataMember] public Array Items = new[] { 1 }; }

    [DataContract] public class OddName { [DataMember] public XmlQualifiedName Code = new XmlQualifiedName("404", "urn:codes"); }
}

static class Samples
{
    public static object[] All() => new object[] {
        new Edge.Gauge { Reading = 17179869184 }, new Edge.Gauge { Reading = 1234567.125 }, new Edge.Gauge { Reading = 1.1f },
        new Edge.OwnElements(), new Edge.OwnText(), new Edge.OwnAttributes(), new Edge.Race(), new Edge.Untyped(), new Edge.OddName(),
    };
}
