// The example's garage on Mono's WCF, at the host and port given. It runs until its input ends.
using System;
using System.Runtime.Serialization;
using System.ServiceModel;
using System.ServiceModel.Description;

[DataContract(Namespace = "http://schemas.contoso.com/carSchema")] public class Vehicle
{
    [DataMember(Order = 0)] public int year;
    [DataMember(Order = 1)] public string color;
}

[ServiceContract(Namespace = "http://schemas.contoso.com/garage")] public interface IGarage
{
    [OperationContract] Vehicle Find(string plate);
}

[ServiceBehavior(InstanceContextMode = InstanceContextMode.Single, ConcurrencyMode = ConcurrencyMode.Multiple)]
public class Garage : IGarage
{
    public Vehicle Find(string plate) =>
        plate == "K-123" ? new Vehicle { year = 2020, color = "red" } : throw new FaultException("No car has that plate.");
}

static class Host
{
    static void Main(string[] args)
    {
        var host = new ServiceHost(new Garage());
        host.AddServiceEndpoint(typeof(IGarage), new BasicHttpBinding(), $"http://{args[0]}/Garage.svc");
        host.Open();
        Console.WriteLine(args[0]);
        Console.In.ReadToEnd();
        Environment.Exit(0);
    }
}
