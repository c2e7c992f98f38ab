// Classes as xsd.exe makes them for the `log` and `item` elements of the fixtures.
using System.IO;
using System.Xml.Schema;
using System.Xml.Serialization;

[XmlRoot("log", Namespace = "urn:t")] public class Log
{
    [XmlElement("note", typeof(string)), XmlElement("code", typeof(int))] public object[] Items;
}

[XmlRoot("item", Namespace = "urn:t")] public class Item
{
    [XmlAttribute] public int id;
    [XmlAttribute(Form = XmlSchemaForm.Qualified)] public string by;
    [XmlAttribute] public string[] sizes;
    public Price price;
    [XmlElement(Form = XmlSchemaForm.Unqualified)] public int zip;
}

public class Price { [XmlAttribute] public string currency; [XmlText] public decimal Value; }

static class Program
{
    static T Read<T>(string file) { using (var input = File.OpenRead(file)) return (T)new XmlSerializer(typeof(T)).Deserialize(input); }
    static void Write<T>(string file, T value) { using (var output = File.Create(file)) new XmlSerializer(typeof(T)).Serialize(output, value); }

    static void Main()
    {
        Check.Equal("head,1,a,2", string.Join(",", Read<Log>("log.xml").Items));
        var item = Read<Item>("item.xml");
        Check.Equal("7 Al 1,auto USD 2.50 10001", $"{item.id} {item.by} {string.Join(",", item.sizes)} {item.price.currency} {item.price.Value} {item.zip}");

        Write("log-back.xml", new Log { Items = new object[] { "first", "b", 3 } });
        item.price.Value = 9;
        Write("item-back.xml", item);
    }
}
