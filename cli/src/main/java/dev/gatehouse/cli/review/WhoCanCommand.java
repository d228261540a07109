package dev.gatehouse.cli.review;

import dev.gatehouse.cli.options.ConfigurationOption;
import dev.gatehouse.cli.terminal.Listing;
import dev.gatehouse.config.problems.InvalidConfigurationException;
import dev.gatehouse.review.access.WhoCan;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(
    name = "who-can",
    description = "List who can make a request. The exit code is 1 if nobody can.")
public final class WhoCanCommand implements Callable<Integer> {
  @Mixin private final ConfigurationOption configuration = new ConfigurationOption();
  @Mixin private final RequestOptions request = new RequestOptions();
  @Mixin private final NoStoreOption people = new NoStoreOption();
  @Mixin private final Listing listing = new Listing();

  @Override
  public Integer call() throws InvalidConfigurationException {
    List<WhoCan> all =
        WhoCan.to(
            people.policy(configuration.rules()),
            request.method,
            request.url,
            request.address(),
            request.time());
    return listing.print(
        all,
        List.of("Who", "Kind", "Access", "Depends on", "Unless denied as"),
        all.stream()
            .map(
                one ->
                    List.of(
                        one.name(),
                        one.kind(),
                        access(one.access(), one.dependsOn().isEmpty()),
                        String.join("; ", one.dependsOn()),
                        String.join("; ", one.unless())))
            .toList(),
        "Nobody can.");
  }

  static String access(String level, boolean certain) {
    return (certain ? "yes" : "maybe") + (level.equals("with_mfa") ? ", with a second factor" : "");
  }
}
