package dev.gatehouse.cli;

import dev.gatehouse.config.InvalidConfigurationException;
import dev.gatehouse.config.Settings;
import dev.gatehouse.gateway.Gateway;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(name = "check", description = "Check a configuration file and list every error in it.")
final class CheckCommand implements Callable<Integer> {
  @Mixin private final ConfigurationOption configuration = new ConfigurationOption();

  @Override
  public Integer call() throws InvalidConfigurationException {
    ConfigurationSource source = configuration.source();
    Settings settings = source.load(false);
    Gateway.check(settings);
    ConfigurationOption.printWarnings(settings);
    System.out.println(
        source
            + " is valid: "
            + applications(settings)
            + ", "
            + (settings.idp() == null
                ? "an external provider"
                : count(settings.users().all().size(), "user"))
            + ".");
    return Main.FINE;
  }

  private static String applications(Settings settings) {
    String own = count(settings.applications().size(), "application");
    if (settings.decisionPoints().pulled().isEmpty()) {
      return own;
    }
    return (settings.applications().isEmpty() ? "applications" : own + " and those")
        + " from EmpowerID";
  }

  private static String count(int number, String noun) {
    return number + " " + noun + (number == 1 ? "" : "s");
  }
}
