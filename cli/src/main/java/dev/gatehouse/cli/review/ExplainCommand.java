package dev.gatehouse.cli.review;

import static java.util.Objects.requireNonNullElse;

import dev.gatehouse.cli.options.ConfigurationOption;
import dev.gatehouse.cli.terminal.ExitCodes;
import dev.gatehouse.cli.terminal.JsonOutput;
import dev.gatehouse.config.problems.InvalidConfigurationException;
import dev.gatehouse.review.Policy;
import dev.gatehouse.review.explain.DescribedRequest;
import dev.gatehouse.review.explain.Explainer;
import dev.gatehouse.review.explain.Explanation;
import dev.gatehouse.review.explain.ExplanationText;
import dev.gatehouse.review.explain.Requester;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "explain",
    description =
        "Say what would happen to one request, and why. The exit code is 0 only for an allow.")
public final class ExplainCommand implements Callable<Integer> {
  @Mixin private final ConfigurationOption configuration = new ConfigurationOption();
  @Mixin private final RequestOptions request = new RequestOptions();
  @Mixin private final NoStoreOption people = new NoStoreOption();
  @Mixin private final JsonOutput output = new JsonOutput();

  @Option(
      names = "--user",
      paramLabel = "LOGIN",
      description = "Who asks. Without this or a group, nobody is signed in.")
  private String user = "";

  @Option(names = "--group", paramLabel = "GROUP", description = "A further group of theirs.")
  private List<String> groups = new ArrayList<>();

  @Option(
      names = "--attr",
      paramLabel = "NAME=VALUE",
      description = "An attribute. A name that is given twice gets a list.")
  private List<String> attributes = new ArrayList<>();

  @Option(
      names = "--claim",
      paramLabel = "NAME=VALUE",
      description = "A claim of their token, as text.")
  private List<String> claims = new ArrayList<>();

  @Option(names = "--mfa", description = "They have given a second factor.")
  private boolean secondFactor;

  @Option(
      names = "--client",
      paramLabel = "ID",
      description = "They send an access token of this client's.")
  private @Nullable String client;

  @Option(names = "--scope", paramLabel = "SCOPE", description = "A scope of that token.")
  private List<String> scopes = new ArrayList<>();

  @Option(names = "--header", paramLabel = "NAME=VALUE", description = "A header of the request.")
  private Map<String, String> headers = new LinkedHashMap<>();

  @Override
  public Integer call() throws InvalidConfigurationException {
    Policy policy = people.policyFor(configuration.rules(), user);
    Requester requester =
        new Requester(
            user,
            groups,
            Requester.values(attributes),
            Requester.values(claims),
            secondFactor,
            client,
            Set.copyOf(scopes));
    DescribedRequest query =
        new DescribedRequest(
            request.method,
            request.url,
            headers,
            requireNonNullElse(request.address(), DescribedRequest.SOMEWHERE),
            requireNonNullElse(request.time(), Instant.now()));
    Explanation explanation =
        new Explainer(policy.settings().roles()).explain(policy, requester, query);
    output.print(explanation, () -> ExplanationText.of(explanation));
    return explanation.allows() ? ExitCodes.FINE : ExitCodes.NEGATIVE;
  }
}
