package dev.gatehouse.config.environment;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gatehouse.config.InvalidConfigurationException;
import dev.gatehouse.config.Problem;
import dev.gatehouse.config.remote.EmpowerIdApi;
import dev.gatehouse.config.yaml.Sources;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Assertions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class EnvironmentSettingsTest {
  private final Map<String, String> vendor =
      new HashMap<>(
          Map.of(
              "CLIENT_ID",
              "c",
              "CLIENT_SECRET",
              "a: [${x}\"\n#",
              "APIKEY",
              "k",
              "SERVICE_PROVIDER_GUIDS",
              "00000000-0000-0000-0000-00000000000A,",
              "DISCOVERY",
              "https://sso.test/d",
              "TOKEN_ENDPOINT",
              "https://sso.test/t",
              "GET_RESULTS_ENDPOINT",
              "https://sso.test/r",
              "HASACCESSTOPAGE_ENDPOINT",
              "https://sso.test/a",
              "GATEHOUSE_UPSTREAM",
              "http://127.0.0.1:1"));

  private static List<String> errors(Map<String, String> variables) {
    return Assertions.assertThrows(
            InvalidConfigurationException.class,
            () -> EnvironmentSettings.load(variables, new Sources()))
        .problems()
        .stream()
        .map(Problem::toString)
        .toList();
  }

  @Test
  void valuesStayTextAndSecretsCanComeFromFiles(@TempDir Path directory) throws Exception {
    vendor.putAll(
        Map.of(
            "EMPOWERID_USERNAME",
            "proxy",
            "EMPOWERID_PASSWORD_FILE",
            Files.writeString(directory.resolve("p"), "hush\r\n").toString()));
    EmpowerIdApi api =
        (EmpowerIdApi)
            EnvironmentSettings.load(vendor, new Sources())
                .decisionPoints()
                .points()
                .get(0)
                .protocol();
    assertThat(api.clientSecret()).isEqualTo(vendor.get("CLIENT_SECRET"));
    assertThat(api.grant()).isEqualTo(new EmpowerIdApi.ServicePerson("proxy", "hush"));
    assertThat(api.serviceProviders()).containsExactly("00000000-0000-0000-0000-00000000000a");
  }

  @Test
  void eachMissingVariableIsNamedOnce() {
    assertThat(EnvironmentSettings.areMeant(Map.of("CLIENT_ID", "c"))).isFalse();
    assertThat(errors(Map.of("EMPOWERID_API_KEY", "k", "CLIENT_ID", "")))
        .allMatch(line -> line.contains(": this variable is not set; set it to "))
        .extracting(line -> line.substring(0, line.indexOf(':')))
        .containsExactlyInAnyOrder(
            "DISCOVERY",
            "CLIENT_ID",
            "CLIENT_SECRET",
            "TOKEN_ENDPOINT",
            "GET_RESULTS_ENDPOINT",
            "HASACCESSTOPAGE_ENDPOINT",
            "SERVICE_PROVIDERS_GUIDS",
            "GATEHOUSE_UPSTREAM",
            "CERT_FILE",
            "CERTIFICATE_THUMBPRINT");
  }

  @Test
  void aBadValueIsReportedUnderItsVariable() {
    vendor.putAll(
        Map.of(
            "TOKEN_ENDPOINT",
            "sso.test",
            "SERVICE_PROVIDER_GUIDS",
            "17",
            "CERT_FILE",
            "absent.key",
            "CERTIFICATE_THUMBPRINT",
            "AB",
            "GATEHOUSE_MANAGEMENT_LISTEN",
            "x"));
    assertThat(errors(vendor))
        .extracting(line -> line.substring(0, line.indexOf(':')))
        .containsExactly(
            "GATEHOUSE_MANAGEMENT_LISTEN", "TOKEN_ENDPOINT", "SERVICE_PROVIDER_GUIDS", "CERT_FILE");
  }
}
