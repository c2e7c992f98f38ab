// fixtures/vault on JAX-WS, with MTOM: `serve URL`, which runs until its input ends, or `call URL`.
import java.util.*;
import javax.jws.*;
import javax.jws.soap.SOAPBinding;
import javax.xml.bind.annotation.*;
import javax.xml.namespace.QName;
import javax.xml.ws.*;
import javax.xml.ws.handler.MessageContext;
import javax.xml.ws.soap.*;

public class Vault {
    @XmlRootElement(name = "Deed", namespace = "urn:vault")
    @XmlType(name = "", propOrder = {"name", "page"})
    public static class Deed {
        @XmlElement(namespace = "urn:vault") public String name;
        @XmlElement(namespace = "urn:vault") public List<byte[]> page = new ArrayList<>();
    }

    @WebService(name = "Vault", targetNamespace = "urn:vault")
    @SOAPBinding(parameterStyle = SOAPBinding.ParameterStyle.BARE)
    public interface Contract {
        @WebMethod(operationName = "Store", action = "urn:vault/Store")
        @WebResult(name = "Deed", targetNamespace = "urn:vault", partName = "deed")
        Deed store(@WebParam(name = "Deed", targetNamespace = "urn:vault", partName = "deed") Deed deed);
    }

    // It gives back the pages in reverse, and names the deed after the attachments that it has found.
    @WebService(endpointInterface = "Vault$Contract", serviceName = "Service", portName = "Port", targetNamespace = "urn:vault")
    public static class Store implements Contract {
        @javax.annotation.Resource WebServiceContext context;

        public Deed store(Deed deed) {
            if (deed.name.isEmpty()) throw new WebServiceException("It has no name.");
            var parts = (Map<?, ?>) context.getMessageContext().get(MessageContext.INBOUND_MESSAGE_ATTACHMENTS);
            deed.name = parts.size() + (parts.containsKey("plan") ? " parts with a plan" : " parts");
            Collections.reverse(deed.page);
            return deed;
        }
    }

    static void check(boolean holds, String what) {
        if (!holds) throw new AssertionError(what);
    }

    static <T extends Exception> T thrown(Class<T> kind, Runnable call) {
        try { call.run(); } catch (WebServiceException error) { return kind.cast(error); }
        throw new AssertionError("the call has not failed");
    }

    static void call(String url, String name) throws Exception {
        var service = Service.create(new java.net.URL(url + "?wsdl"), new QName("urn:vault", "Service"));
        var port = service.getPort(new QName("urn:vault", name), Contract.class, new MTOMFeature());
        var settings = ((BindingProvider) port).getRequestContext();
        settings.put(BindingProvider.USERNAME_PROPERTY, "al");
        settings.put(BindingProvider.PASSWORD_PROPERTY, "sesame");
        var deed = new Deed();
        deed.name = "mill";
        deed.page.add(new byte[300_000]);
        new Random(1).nextBytes(deed.page.get(0));
        var stored = port.store(deed);
        check(stored.name.equals("MILL") && Arrays.equals(stored.page.get(0), deed.page.get(0)), "the deed comes back");
        var parts = (Map<?, ?>) ((BindingProvider) port).getResponseContext().get(MessageContext.INBOUND_MESSAGE_ATTACHMENTS);
        check(parts.size() == 1, "its page is an attachment");

        deed.name = "";
        check(thrown(SOAPFaultException.class, () -> port.store(deed)).getFault().getFaultString().equals("It has no name."), "a fault");
        settings.put(BindingProvider.PASSWORD_PROPERTY, "other");
        var empty = new Deed();
        check(thrown(WebServiceException.class, () -> port.store(empty)).getMessage().contains("401"), "a wrong password");
    }

    public static void main(String[] arguments) throws Exception {
        // JAX-WS looks classes up by name, and this file is run from its source.
        java.util.logging.LogManager.getLogManager().reset();
        Thread.currentThread().setContextClassLoader(Vault.class.getClassLoader());
        var url = arguments[1];
        if (arguments[0].equals("call")) {
            call(url, "Old");
            call(url, "New");
            return;
        }
        Endpoint.create(javax.xml.ws.soap.SOAPBinding.SOAP11HTTP_MTOM_BINDING, new Store()).publish(url + "/old");
        Endpoint.create(javax.xml.ws.soap.SOAPBinding.SOAP12HTTP_MTOM_BINDING, new Store()).publish(url + "/new");
        System.out.println(url);
        System.in.readAllBytes();
        System.exit(0);
    }
}
