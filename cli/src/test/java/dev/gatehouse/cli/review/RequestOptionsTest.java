package dev.gatehouse.cli.review;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.common.net.InetAddresses;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.Test;
import picocli.CommandLine;

class RequestOptionsTest {
  private static RequestOptions parse(String... arguments) {
    return CommandLine.populateCommand(new RequestOptions(), arguments);
  }

  @Test
  void theAddressAndTheTimeStayOpenUnlessTheyAreGiven() {
    RequestOptions request = parse("POST", "/a");
    assertThat(List.of(request.method, request.url)).containsExactly("POST", "/a");
    assertThat(request.address()).isNull();
    assertThat(request.time()).isNull();
  }

  @Test
  void theyAreReadAsTheHelpShowsThem() {
    RequestOptions request = parse("GET", "/", "--ip=192.0.2.7", "--at=2026-03-02T09:30Z");
    assertThat(request.address()).isEqualTo(InetAddresses.forString("192.0.2.7"));
    assertThat(request.time()).isEqualTo(Instant.parse("2026-03-02T09:30:00Z"));
  }

  @Test
  void aBadOneIsNamed() {
    RequestOptions request = parse("GET", "/", "--ip=192.0.2", "--at=noon");
    assertThatThrownBy(request::address).hasMessageStartingWith("bad --ip: ");
    assertThatThrownBy(request::time).hasMessageStartingWith("bad --at: ");
  }
}
