// The service of fixtures/depot behind HTTP basic, on Mono's WCF. It runs until its input ends.
using System;
using System.IdentityModel.Selectors;
using System.IdentityModel.Tokens;
using System.Runtime.Serialization;
using System.ServiceModel;
using System.ServiceModel.Description;
using System.ServiceModel.Security;

[DataContract(Namespace = "urn:depot")] public class Parcel { [DataMember] public int Id; [DataMember] public string Label; }

[ServiceContract(Namespace = "urn:depot")] public interface IDepot
{
    [OperationContract(Action = "urn:depot/Get")] Parcel Get(string code);
}

public class Depot : IDepot
{
    public Parcel Get(string code) => new Parcel { Id = 7, Label = code };
}

class Check : UserNamePasswordValidator
{
    public override void Validate(string user, string password)
    {
        if (user != "al" || password != "sesame") throw new SecurityTokenValidationException("Who?");
    }
}

static class Host
{
    static void Main(string[] args)
    {
        var binding = new BasicHttpBinding(BasicHttpSecurityMode.TransportCredentialOnly);
        binding.Security.Transport.ClientCredentialType = HttpClientCredentialType.Basic;
        var credentials = new ServiceCredentials();
        credentials.UserNameAuthentication.UserNamePasswordValidationMode = UserNamePasswordValidationMode.Custom;
        credentials.UserNameAuthentication.CustomUserNamePasswordValidator = new Check();
        var host = new ServiceHost(typeof(Depot));
        host.Description.Behaviors.Add(credentials);
        host.AddServiceEndpoint(typeof(IDepot), binding, args[0]);
        host.Open();
        Console.WriteLine(args[0]);
        Console.In.ReadToEnd();
        Environment.Exit(0);
    }
}
