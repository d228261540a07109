package dev.gatehouse.idp.core;

import com.google.common.io.ByteStreams;
import dev.gatehouse.config.keys.TrustedAuthorities;
import java.io.IOException;
import java.io.InputStream;
import java.security.cert.X509Certificate;
import java.time.Duration;
import java.util.List;
import org.springframework.http.HttpStatusCode;
import org.springframework.http.client.ClientHttpResponse;
import org.springframework.http.client.JdkClientHttpRequestFactory;
import org.springframework.web.client.RestClient;

/** The provider's own calls to other servers: bounded in time and size, and never redirected. */
public final class OutboundHttp {
  private static final Duration TIMEOUT = Duration.ofSeconds(5);
  private static final int MAX_BYTES = 1 << 20;

  private OutboundHttp() {}

  /** {@code trusted} is empty for the system's authorities. */
  public static RestClient.Builder client(List<X509Certificate> trusted) {
    JdkClientHttpRequestFactory requests =
        new JdkClientHttpRequestFactory(
            java.net.http.HttpClient.newBuilder()
                .version(java.net.http.HttpClient.Version.HTTP_1_1)
                .connectTimeout(TIMEOUT)
                .sslContext(TrustedAuthorities.context(trusted))
                .build());
    requests.setReadTimeout(TIMEOUT);
    return RestClient.builder()
        .requestFactory(requests)
        .requestInterceptor(
            (request, body, execution) -> new Bounded(execution.execute(request, body)));
  }

  private record Bounded(ClientHttpResponse whole) implements ClientHttpResponse {
    @Override
    public InputStream getBody() throws IOException {
      return ByteStreams.limit(whole.getBody(), MAX_BYTES);
    }

    @Override
    public HttpStatusCode getStatusCode() throws IOException {
      return whole.getStatusCode();
    }

    @Override
    public String getStatusText() throws IOException {
      return whole.getStatusText();
    }

    @Override
    public org.springframework.http.HttpHeaders getHeaders() {
      return whole.getHeaders();
    }

    @Override
    public void close() {
      whole.close();
    }
  }
}
