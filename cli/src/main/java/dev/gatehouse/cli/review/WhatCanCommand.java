package dev.gatehouse.cli.review;

import com.google.common.base.Strings;
import dev.gatehouse.cli.options.ConfigurationOption;
import dev.gatehouse.cli.terminal.Listing;
import dev.gatehouse.config.problems.InvalidConfigurationException;
import dev.gatehouse.review.Phrases;
import dev.gatehouse.review.Policy;
import dev.gatehouse.review.access.WhatCan;
import dev.gatehouse.review.explain.Requester;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "what-can",
    description = "List what one person can reach. The exit code is 1 if that is nothing.")
public final class WhatCanCommand implements Callable<Integer> {
  @Mixin private final ConfigurationOption configuration = new ConfigurationOption();
  @Mixin private final NoStoreOption people = new NoStoreOption();
  @Mixin private final Listing listing = new Listing();

  @Parameters(paramLabel = "LOGIN", description = "The person.")
  private String login = "";

  @Option(names = "--group", paramLabel = "GROUP", description = "A further group of theirs.")
  private List<String> groups = new ArrayList<>();

  @Option(names = "--attr", paramLabel = "NAME=VALUE", description = "An attribute.")
  private List<String> attributes = new ArrayList<>();

  @Override
  public Integer call() throws InvalidConfigurationException {
    Policy policy = people.policyFor(configuration.rules(), login);
    Requester.Resolved who =
        new Requester(login, groups, Requester.values(attributes), Map.of(), false, null, Set.of())
            .in(policy);
    if (!who.note().isEmpty()) {
      System.err.println(Phrases.oneLine(who.note()));
    }
    List<WhatCan> all = WhatCan.of(policy, who.person());
    return listing.print(
        all,
        List.of("Application", "Path", "Subcomponent", "Methods", "Access", "Notes"),
        all.stream()
            .map(
                one ->
                    List.of(
                        one.application(),
                        one.path(),
                        Strings.nullToEmpty(one.subcomponent()),
                        one.methodsText(),
                        WhoCanCommand.access(one.access(), one.certain()),
                        String.join("; ", one.notes())))
            .toList(),
        "Nothing.");
  }
}
