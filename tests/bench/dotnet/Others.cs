// Two more workloads: subtypes named by xsi:type, and attributes, which take XmlSerializer.
using System;
using System.Collections.Generic;
using System.Linq;
using System.Runtime.Serialization;
using System.Xml.Serialization;
using Contoso.Orders;

[DataContract(Namespace = "urn:shapes"), KnownType(typeof(Circle)), KnownType(typeof(Label)), KnownType(typeof(Group))]
public class Shape { [DataMember(IsRequired = true)] public int X, Y; }
[DataContract(Namespace = "urn:shapes")] public class Circle : Shape { [DataMember(IsRequired = true)] public double Radius; }
[DataContract(Namespace = "urn:shapes")] public class Label : Shape { [DataMember] public string Text; }
[DataContract(Namespace = "urn:shapes")] public class Group : Shape { [DataMember] public List<Shape> Shapes; }

[XmlRoot(Namespace = "urn:rows")] public class Table { [XmlElement("Row")] public List<Row> Rows; }

public class Row
{
    [XmlAttribute] public int id, count;
    [XmlAttribute] public long owner;
    [XmlAttribute] public string name, city, code;
    [XmlAttribute] public bool open;
    [XmlAttribute] public double weight;
    [XmlAttribute] public decimal price;
    [XmlAttribute] public DateTime at;
}

static class Others
{
    static readonly Random Random = new Random(7);
    static string Word() => Orders.Words[Random.Next(Orders.Words.Length)];
    static List<T> Many<T>(int count, Func<T> make) => Enumerable.Range(0, count).Select(_ => make()).ToList();

    static Shape MakeShape()
    {
        var kind = Random.Next(8);
        var shape = kind < 4 ? new Circle { Radius = Random.Next(10000) / 100.0 }
            : kind < 7 ? new Label { Text = Word() + " " + Word() } : (Shape)new Group { Shapes = Many(3, MakeShape) };
        shape.X = Random.Next(2000);
        shape.Y = Random.Next(2000);
        return shape;
    }

    public static Group MakeShapes() => new Group { Shapes = Many(20000, MakeShape) };

    public static Table MakeTable() => new Table {
        Rows = Many(20000, () => new Row {
            id = Random.Next(), count = Random.Next(100), owner = Random.Next(), name = Word() + " " + Word(), city = Word(),
            code = "C" + Random.Next(10000), open = Random.Next(2) == 0, weight = Random.Next(100000) / 1000.0,
            price = Random.Next(100000) / 100m, at = new DateTime(2024, 1, 1, 0, 0, 0, DateTimeKind.Utc).AddSeconds(Random.Next()),
        }),
    };
}
