// Requests of fixtures/stable's Board, and the replies that are due, as .NET's serializer writes their bodies.
using System;
using System.Runtime.Serialization;

[DataContract(Namespace = "urn:stable:animals"), KnownType(typeof(Horse))] public class Animal
{
    [DataMember] public DateTime Born;
    [DataMember] public Guid Chip;
    [DataMember] public string Name;
    [DataMember] public byte[] Photo;
    [DataMember] public decimal Price;
}

[DataContract(Namespace = "urn:stable:animals")] public class Horse : Animal { [DataMember] public int Hands; }
[DataContract(Namespace = "urn:stable")] public class Board { [DataMember] public Animal animal; }
[DataContract(Namespace = "urn:stable")] public class BoardResponse { [DataMember] public Animal[] BoardResult; }

static class Program
{
    static void Write(string name, Animal animal)
    {
        Check.Write(name + "-request.xml", new Board { animal = animal });
        Check.Write(name + "-reply.xml", new BoardResponse { BoardResult = new[] { animal, null } });
    }

    static void Main()
    {
        Write("horse", new Horse { Born = DateTime.Now, Chip = Guid.NewGuid(), Name = "<Éa> &\r\n", Photo = new byte[] { 0, 255 }, Price = 9.50m, Hands = 15 });
        Write("animal", new Animal());
        Write("nil", null);
    }
}
