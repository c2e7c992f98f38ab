// The service of fixtures/stable over net.tcp with no security, on Mono's WCF, at the address and in the
// TransferMode given. It runs until its input ends.
using System;
using System.Runtime.Serialization;
using System.ServiceModel;
using System.Threading;

[DataContract(Namespace = "urn:stable:animals"), KnownType(typeof(Horse))] public class Animal
{
    [DataMember] public string Name;
    [DataMember] public byte[] Photo;
}

[DataContract(Namespace = "urn:stable:animals")] public class Horse : Animal { [DataMember] public int Hands; }
[DataContract(Namespace = "urn:stable:animals")] public class Full { [DataMember] public int Stalls; }

[ServiceContract(Namespace = "urn:stable")] public interface IStable
{
    [OperationContract] int Count(string kind);
    [OperationContract, FaultContract(typeof(Full))] Animal[] Board(Animal animal);
    [OperationContract(IsOneWay = true)] void Feed(int bales);
}

public class Stable : IStable
{
    static readonly SemaphoreSlim Fed = new SemaphoreSlim(0);
    static int bales;

    public int Count(string kind) => kind != "bale" ? kind.Length : Fed.Wait(30000) ? bales : -1;
    public void Feed(int bales) { Stable.bales = bales; Fed.Release(); }

    public Animal[] Board(Animal animal) =>
        animal.Name != "Mule" ? new[] { animal, null } : throw new FaultException<Full>(new Full { Stalls = 12 }, "There is no room.");
}

static class Host
{
    static void Main(string[] args)
    {
        var binding = new NetTcpBinding(SecurityMode.None) { MaxReceivedMessageSize = 1 << 24, MaxBufferSize = 1 << 24 };
        binding.TransferMode = (TransferMode)Enum.Parse(typeof(TransferMode), args[1]);
        binding.ReaderQuotas.MaxArrayLength = 1 << 24;
        var host = new ServiceHost(typeof(Stable));
        host.AddServiceEndpoint(typeof(IStable), binding, args[0]);
        host.Open();
        Console.WriteLine(args[0]);
        Console.In.ReadToEnd();
        Environment.Exit(0);
    }
}
