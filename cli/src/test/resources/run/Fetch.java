package client;

import java.io.FileInputStream;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.security.KeyStore;
import java.security.cert.CertificateFactory;
import javax.net.ssl.HttpsURLConnection;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManagerFactory;

/** For each TLS version, fetches a URL with a socket, and then with an engine, which may resume. */
class Fetch {
  public static void main(String[] arguments) throws Exception {
    KeyStore store = KeyStore.getInstance("PKCS12");
    store.load(null, null);
    store.setCertificateEntry(
        "site",
        CertificateFactory.getInstance("X.509").generateCertificate(new FileInputStream("cert.pem")));
    TrustManagerFactory trust = TrustManagerFactory.getInstance("PKIX");
    trust.init(store);
    for (String version : new String[] {"TLSv1.2", "TLSv1.3"}) {
      SSLContext context = SSLContext.getInstance(version);
      context.init(null, trust.getTrustManagers(), null);
      URI address = URI.create(arguments[0] + version);
      HttpsURLConnection connection = (HttpsURLConnection) address.toURL().openConnection();
      connection.setSSLSocketFactory(context.getSocketFactory());
      connection.getInputStream().readAllBytes();
      HttpClient.newBuilder()
          .sslContext(context)
          .build()
          .send(HttpRequest.newBuilder(address).build(), HttpResponse.BodyHandlers.discarding());
    }
    boolean opened = Object.class.getModule().isOpen("sun.security.ssl", Fetch.class.getModule());
    System.out.println("own=" + System.getProperty("own") + " opened=" + opened);
  }
}
