// Calls the service of fixtures/stable, with the client that Mono's svcutil has made from its ?wsdl.
using System;
using System.Runtime.Serialization;
using System.ServiceModel;
using System.ServiceModel.Channels;
using System.Text;
using stable.animals;

// Mono's svcutil leaves out faults, headers and one-way, whoever serves the WSDL. This is what it lacks.
[DataContract(Namespace = "urn:stable:animals")] public class Full { [DataMember] public int Stalls; }

[MessageContract(WrapperName = "Board", WrapperNamespace = "urn:stable")] public class BoardRequest
{
    [MessageHeader(Namespace = "urn:stable")] public string Owner;
    [MessageBodyMember(Namespace = "urn:stable")] public Animal animal;
}

[MessageContract(WrapperName = "BoardResponse", WrapperNamespace = "urn:stable")] public class BoardReply
{
    [MessageHeader(Namespace = "urn:stable")] public string Receipt;
    [MessageBodyMember(Namespace = "urn:stable")] public Animal[] BoardResult;
}

[ServiceContract(Name = "IStable", Namespace = "urn:stable")] public interface IRest
{
    [OperationContract, FaultContract(typeof(Full))] BoardReply Board(BoardRequest request);
    [OperationContract(IsOneWay = true)] void Feed(int bales);
}

static class Program
{
    static T Thrown<T>(Action call) where T : Exception
    {
        try { call(); } catch (T error) { return error; }
        throw new Exception("the call has not failed");
    }

    static void CallAll(Binding binding, string url, int fed)
    {
        var client = new StableClient(binding, new EndpointAddress(url));
        var horse = new Horse { Born = new DateTime(2020, 2, 29), Chip = Guid.NewGuid(), Name = "<Éa>", Photo = new byte[] { 0, 255 }, Price = 9.50m, Hands = 15 };
        var serializer = new DataContractSerializer(typeof(Animal[]));
        Check.Equal(Check.Xml(serializer, new Animal[] { horse, null }), Check.Xml(serializer, client.Board(horse)));
        Check.Equal("We keep no <yak>.", Thrown<FaultException>(() => client.Count("<yak>")).Message);

        var rest = new ChannelFactory<IRest>(binding, new EndpointAddress(url)).CreateChannel();
        Check.Equal("for Al", rest.Board(new BoardRequest { Owner = "Al", animal = horse }).Receipt);
        var mule = new BoardRequest { animal = new Animal { Name = "Mule" } };
        Check.Equal(12, Thrown<FaultException<Full>>(() => rest.Board(mule)).Detail.Stalls);
        rest.Feed(1);
        for (var deadline = DateTime.Now.AddSeconds(30); client.Count("bale") != fed;) Check.Equal(true, DateTime.Now < deadline);
    }

    static void Main(string[] args)
    {
        CallAll(new BasicHttpBinding(), args[0], 1);
        var text = new TextMessageEncodingBindingElement(MessageVersion.Soap12WSAddressing10, Encoding.UTF8);
        CallAll(new CustomBinding(text, new HttpTransportBindingElement()), args[0] + "/ws", 2);
        CallAll(new CustomBinding(new BinaryMessageEncodingBindingElement(), new HttpTransportBindingElement()), args[0] + "/binary", 3);

        var basic = new BasicHttpBinding(BasicHttpSecurityMode.TransportCredentialOnly);
        basic.Security.Transport.ClientCredentialType = HttpClientCredentialType.Basic;
        var client = new StableClient(basic, new EndpointAddress(args[0] + "/basic"));
        client.ClientCredentials.UserName.UserName = "al";
        client.ClientCredentials.UserName.Password = "sesame";
        Check.Equal(2, client.Count("letters of my name"));
    }
}
