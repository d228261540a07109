package dev.gatehouse.directory.mail;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.common.net.InetAddresses;
import dev.gatehouse.config.smtp.Smtp;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.List;
import java.util.concurrent.FutureTask;
import org.junit.jupiter.api.Test;

class MailerTest {
  @Test
  void aServerThatOffersNoStartTlsGetsNeitherPasswordNorMessage() throws Exception {
    try (ServerSocket server = new ServerSocket(0, 1, InetAddresses.forString("127.0.0.1"))) {
      FutureTask<String> heard =
          new FutureTask<>(
              () -> {
                try (Socket socket = server.accept()) {
                  socket
                      .getOutputStream()
                      .write("220 hello\r\n250-a\r\n250 AUTH PLAIN\r\n".getBytes(UTF_8));
                  return new String(socket.getInputStream().readAllBytes(), UTF_8);
                }
              });
      new Thread(heard).start();
      Smtp smtp =
          new Smtp(
              "127.0.0.1",
              server.getLocalPort(),
              Smtp.Tls.STARTTLS,
              "a@example.com",
              "user",
              "secret",
              List.of());
      assertThatThrownBy(() -> new Mailer().send(smtp, "b@example.com", "Code", "1234"))
          .hasMessageContaining("STARTTLS is required");
      assertThat(heard.get()).startsWith("EHLO").doesNotContain("AUTH", "MAIL FROM");
    }
  }
}
