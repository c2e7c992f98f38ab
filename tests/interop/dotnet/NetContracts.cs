using System.Collections.Generic;
using System.Runtime.Serialization;
using Fleet;

static class Program
{
    static void Main()
    {
        var serializer = new NetDataContractSerializer();
        var depot = Check.Read<Depot>("depot.xml", serializer);
        Check.Equal("2 A-1 3 5 120 7", $"{depot.Vehicles.Count} {depot.Vehicles[0].Plate} {((HeavyTruck)depot.Spare).Axles} {depot.Bays[1]} {depot.Mileage["A-1"]} {(long)depot.Tag}");
        Check.Equal(3, Check.Read<HeavyTruck>("truck.xml", serializer).Axles);

        foreach (var name in new[] { "System.Xml.XmlElement", "System.Xml.XmlNode[]", "System.Data.DataSet" })
            Check.Equal(name, Check.Read<Depot>(name + ".xml", serializer).Tag.GetType().FullName);
        Check.Equal("S", Check.Read<System.Data.DataSet>("set.xml", serializer).DataSetName);
        Check.Equal("x", Check.Read<System.Xml.XmlNode[]>("nodes.xml", serializer)[0].Value);
        Check.Write("nodes-back.xml", new System.Xml.XmlNode[] { new System.Xml.XmlDocument().CreateTextNode("x") }, serializer);

        var truck = new HeavyTruck { Plate = "T-9", Axles = 4 };
        var mileage = new Dictionary<string, int> { { truck.Plate, 9 } };
        Check.Write("depot-back.xml", new Depot { Vehicles = new List<Vehicle> { truck }, Spare = truck, Mileage = mileage, Tag = 2.5 }, serializer);
        Check.Write("truck-back.xml", truck, serializer);
    }
}
