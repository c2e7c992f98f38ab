using System.Collections.Generic;
using System.Runtime.Serialization;
using Golden.Inheritance;

static class Program
{
    static void Main()
    {
        var envelope = Check.ReadExact<Envelope>("envelope.xml");
        Check.Equal(2.5, ((Circle)envelope.Payload).Radius);
        Check.Equal(7, ((Manager)envelope.Sender).Reports[0].ID);
        Check.Equal("Al", Check.ReadExact<Person>("renamed.xml", new DataContractSerializer(typeof(Person), "r", "urn:r")).Name);
        Check.Equal(2.5, ((Circle)Check.ReadExact<object>("object.xml", new DataContractSerializer(typeof(object), new[] { typeof(Circle) }))).Radius);
        Check.Write<Shape>("group.xml", new Group { Named = new Dictionary<string, Shape> { { "sun", new Circle { Radius = 9 } } } });
    }
}
