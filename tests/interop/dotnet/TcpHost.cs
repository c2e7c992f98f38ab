// The service of fixtures/stable over net.tcp with no security, on Mono's WCF, at the address and in the
// TransferMode given, or as `Duplex` with callbacks. It runs until its input ends.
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

[ServiceContract(Namespace = "urn:stable")] public interface IProgress
{
    [OperationContract(IsOneWay = true)] void Counted(int soFar);
}

[ServiceContract(Name = "IStable", Namespace = "urn:stable", CallbackContract = typeof(IProgress))] public interface IDuplex
{
    [OperationContract] int Count(string kind);
}

public class Duplex : IDuplex
{
    public int Count(string kind)
    {
        var progress = OperationContext.Current.GetCallbackChannel<IProgress>();
        for (var soFar = 0; soFar < kind.Length; soFar++) progress.Counted(soFar);
        return kind.Length;
    }
}

static class Host
{
    static void Main(string[] args)
    {
        var binding = new NetTcpBinding(SecurityMode.None) { MaxReceivedMessageSize = 1 << 24, MaxBufferSize = 1 << 24 };
        var isDuplex = args[1] == "Duplex";
        if (!isDuplex) binding.TransferMode = (TransferMode)Enum.Parse(typeof(TransferMode), args[1]);
        binding.ReaderQuotas.MaxArrayLength = 1 << 24;
        var host = new ServiceHost(isDuplex ? typeof(Duplex) : typeof(Stable));
        host.AddServiceEndpoint(isDuplex ? typeof(IDuplex) : typeof(IStable), binding, args[0]);
        host.Open();
        Console.WriteLine(args[0]);
        Console.In.ReadToEnd();
        Environment.Exit(0);
    }
}
