// A WCF service with three bindings, at the address given. It runs on Mono until its input ends.
using System;
using System.Linq;
using System.Runtime.Serialization;
using System.ServiceModel;
using System.ServiceModel.Channels;
using System.ServiceModel.Description;
using System.Threading;
using System.Xml;
using System.Xml.Schema;
using Wsdl = System.Web.Services.Description;

[DataContract(Namespace = "urn:garage")] public class Car { [DataMember] public string Color; [DataMember] public int Year; }
[DataContract(Namespace = "urn:garage")] public class TooOld { [DataMember] public int Oldest; }

[MessageContract(WrapperName = "Park", WrapperNamespace = "urn:garage")] public class ParkRequest
{
    [MessageHeader(Namespace = "urn:garage")] public string Token;
    [MessageBodyMember(Namespace = "urn:garage")] public Car Car;
}

[MessageContract(WrapperName = "ParkResponse", WrapperNamespace = "urn:garage")] public class ParkReply
{
    [MessageHeader(Namespace = "urn:garage")] public string TrackingId;
}

[ServiceContract(Namespace = "urn:garage")] public interface IGarage
{
    [OperationContract, FaultContract(typeof(TooOld))] Car Paint(Car car, string color);
    [OperationContract] ParkReply Park(ParkRequest request);
    [OperationContract(IsOneWay = true)] void Honk(int times);
    [OperationContract] int AwaitHonks();
}

[ServiceBehavior(IncludeExceptionDetailInFaults = true)]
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

    public ParkReply Park(ParkRequest request) => new ParkReply { TrackingId = $"{request.Token} parks {request.Car.Year}" };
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
        Complete(host.Extensions.Find<ServiceMetadataExtension>().Metadata.MetadataSections.Select(section => section.Metadata).ToArray());
        Console.WriteLine("ready");
        Console.In.ReadToEnd();
        Environment.Exit(0);
    }

    // Mono serves headers and faults, but leaves them out of its WSDL. This adds them as .NET Framework would.
    static void Complete(object[] metadata)
    {
        Func<string, XmlQualifiedName> own = name => new XmlQualifiedName(name, "urn:garage");
        var schemas = metadata.OfType<XmlSchema>().Where(schema => schema.TargetNamespace == "urn:garage").Distinct();
        var exporter = new XsdDataContractExporter();
        exporter.Export(typeof(TooOld));
        foreach (var schema in schemas)
        {
            foreach (var item in exporter.Schemas.Schemas("urn:garage").Cast<XmlSchema>().Single().Items) schema.Items.Add(item);
            foreach (var header in new[] { "Token", "TrackingId" })
                schema.Items.Add(new XmlSchemaElement { Name = header, IsNillable = true, SchemaTypeName = new XmlQualifiedName("string", XmlSchema.Namespace) });
        }
        foreach (var wsdl in metadata.OfType<Wsdl.ServiceDescription>().Distinct())
        {
            foreach (Wsdl.PortType portType in wsdl.PortTypes)
            {
                foreach (var name in new[] { "Token", "TrackingId", "TooOld" })
                    wsdl.Messages.Add(new Wsdl.Message { Name = name, Parts = { new Wsdl.MessagePart { Name = name, Element = own(name) } } });
                portType.Operations.Cast<Wsdl.Operation>().Single(operation => operation.Name == "Paint")
                    .Faults.Add(new Wsdl.OperationFault { Name = "TooOld", Message = own("TooOld") });
            }
            Func<string, object> header = name => new Wsdl.SoapHeaderBinding { Message = own(name), Part = name, Use = Wsdl.SoapBindingUse.Literal };
            foreach (Wsdl.Binding binding in wsdl.Bindings)
            {
                var park = binding.Operations.Cast<Wsdl.OperationBinding>().Single(operation => operation.Name == "Park");
                park.Input.Extensions.Add(header("Token"));
                park.Output.Extensions.Add(header("TrackingId"));
            }
        }
    }
}
