// A WCF service with three bindings, at the address given. It runs on Mono until its input ends.
using System;
using System.Runtime.Serialization;
using System.ServiceModel;
using System.ServiceModel.Channels;
using System.ServiceModel.Description;
using System.Threading;

[DataContract(Namespace = "urn:garage")] public class Car { [DataMember] public string Color; [DataMember] public int Year; }
[DataContract(Namespace = "urn:garage")] public class TooOld { [DataMember] public int Oldest; }

[MessageContract] public class ParkRequest
{
    [MessageHeader] public string Token;
    [MessageBodyMember] public Car Car;
}

[MessageContract] public class ParkReply
{
    [MessageHeader] public string TrackingId;
    [MessageBodyMember] public int Bay;
}

[ServiceContract(Namespace = "urn:garage")] public interface IGarage
{
    [OperationContract, FaultContract(typeof(TooOld))] Car Paint(Car car, string color);
    [OperationContract] ParkReply Park(ParkRequest request);
    [OperationContract(IsOneWay = true)] void Honk(int times);
    [OperationContract] int AwaitHonks();
}

public class Garage : IGarage
{
    static readonly SemaphoreSlim Honked = new SemaphoreSlim(0);
    static int honks;

    public Car Paint(Car car, string color)
    {
        if (car == null) throw new FaultException("There is no car.");
        if (car.Year < 1950) throw new FaultException<TooOld>(new TooOld { Oldest = 1950 }, "It is too old.");
        return new Car { Color = color, Year = car.Year };
    }

    public ParkReply Park(ParkRequest request) => new ParkReply { TrackingId = "for " + request.Token, Bay = request.Car.Year % 100 };
    public void Honk(int times) { honks = times; Honked.Release(); }
    public int AwaitHonks() => Honked.Wait(30000) ? honks : -1;
}

static class Host
{
    static void Main(string[] args)
    {
        var host = new ServiceHost(typeof(Garage), new Uri(args[0]));
        host.Description.Behaviors.Add(new ServiceMetadataBehavior { HttpGetEnabled = true });
        host.AddServiceEndpoint(typeof(IGarage), new BasicHttpBinding { Name = "Basic" }, "basic");
        var text = new TextMessageEncodingBindingElement(MessageVersion.Soap12WSAddressing10, System.Text.Encoding.UTF8);
        host.AddServiceEndpoint(typeof(IGarage), new CustomBinding(text, new HttpTransportBindingElement()) { Name = "Ws" }, "ws");
        var binary = new BinaryMessageEncodingBindingElement();
        host.AddServiceEndpoint(typeof(IGarage), new CustomBinding(binary, new HttpTransportBindingElement()) { Name = "Binary" }, "binary");
        host.Open();
        Console.WriteLine("ready");
        Console.In.ReadToEnd();
        Environment.Exit(0);
    }
}
