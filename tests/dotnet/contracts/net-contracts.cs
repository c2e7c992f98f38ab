// For NetDataContractSerializer: a subtype whose class and contract differ in name, a list, a dictionary and an array.
using System.Collections.Generic;
using System.Runtime.Serialization;

namespace Fleet
{
    [DataContract] public class Vehicle { [DataMember] public string Plate; }
    [DataContract(Name = "Truck", Namespace = "urn:trucks")] public class HeavyTruck : Vehicle { [DataMember] public int Axles; }

    [DataContract, KnownType(typeof(HeavyTruck))] public class Depot
    {
        [DataMember] public List<Vehicle> Vehicles; [DataMember] public Vehicle Spare; [DataMember] public int[] Bays;
        [DataMember] public Dictionary<string, int> Mileage; [DataMember] public object Tag;
    }
}
