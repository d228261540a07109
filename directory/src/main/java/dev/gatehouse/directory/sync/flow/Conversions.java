package dev.gatehouse.directory.sync.flow;

import dev.gatehouse.config.directory.DirectorySettings;
import dev.gatehouse.config.directory.Flow;
import dev.gatehouse.directory.AttributeHandler;
import dev.gatehouse.directory.source.SourceFailure;
import dev.gatehouse.directory.sync.model.Account;
import dev.gatehouse.directory.sync.model.CellValues;
import dev.gatehouse.directory.sync.model.Trees;
import dev.gatehouse.policy.InvalidRuleException;
import dev.gatehouse.policy.condition.Expression;
import dev.gatehouse.policy.condition.LooseComparison;
import java.util.Collections;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Converts attributes on their way in and out: by look-up table, then CEL, then handler. */
public final class Conversions {
  private final ClassLoader plugins;
  private final Map<String, AttributeHandler> handlers = new HashMap<>();
  private final IdentityHashMap<Flow, Tables> tables = new IdentityHashMap<>();

  /** {@code fields} are those of the account that the expressions name. */
  private record Tables(
      Map<String, String> forward, Map<String, String> backward, Set<String> fields) {}

  /** Throws {@link SourceFailure} if a handler cannot be made. */
  public Conversions(DirectorySettings settings, ClassLoader plugins) {
    this.plugins = plugins;
    settings.sources().stream()
        .flatMap(source -> source.flows().values().stream())
        .map(Flow::handler)
        .filter(name -> !name.isEmpty())
        .forEach(name -> handlers.computeIfAbsent(name, this::load));
  }

  private AttributeHandler load(String name) {
    try {
      return Class.forName(name, false, plugins)
          .asSubclass(AttributeHandler.class)
          .getConstructor()
          .newInstance();
    } catch (ReflectiveOperationException | ClassCastException | LinkageError e) {
      throw new SourceFailure(
          "cannot make the handler "
              + name
              + " ("
              + e.getClass().getSimpleName()
              + "); it must be in directory.jars, implement "
              + AttributeHandler.class.getName()
              + ", and have a public constructor without parameters");
    }
  }

  private static Tables tablesOf(Flow flow) {
    Map<String, String> forward = new HashMap<>();
    Map<String, String> backward = new HashMap<>();
    flow.lookup()
        .forEach(
            (from, to) -> {
              forward.put(LooseComparison.key(from), to);
              backward.put(LooseComparison.key(to), from);
            });
    return new Tables(
        forward,
        backward,
        Stream.of(flow.transform(), flow.transformOut())
            .filter(Objects::nonNull)
            .flatMap(expression -> expression.fieldsOf("account").stream())
            .collect(Collectors.toSet()));
  }

  /** An empty value stays empty, and one that is not in the table stays as it is. */
  String convert(
      Flow flow, boolean inbound, String attribute, String value, Account account, Trees trees)
      throws InvalidRuleException {
    if (value.isEmpty()
        || (flow.lookup().isEmpty()
            && flow.transform() == null
            && flow.transformOut() == null
            && flow.handler().isEmpty())) {
      return value;
    }
    Tables known = tables.computeIfAbsent(flow, Conversions::tablesOf);
    boolean back = !inbound && flow.in();
    String result =
        (back ? known.backward() : known.forward()).getOrDefault(LooseComparison.key(value), value);
    Expression expression = back ? flow.transformOut() : flow.transform();
    if (expression != null) {
      if (!(expression.evaluate(
              Map.of("value", result, "account", account.view(known.fields(), trees)))
          instanceof String text)) {
        throw new InvalidRuleException(
            "the transform of " + attribute + " fails, or gives no text");
      }
      result = text;
    }
    AttributeHandler handler = handlers.get(flow.handler());
    try {
      Map<String, String> fields = Collections.unmodifiableMap(account.content().fields());
      return CellValues.text(
          handler == null
              ? result
              : inbound
                  ? handler.inbound(attribute, result, fields)
                  : handler.outbound(attribute, result, fields));
    } catch (RuntimeException | LinkageError e) {
      throw new InvalidRuleException(
          "the handler of " + attribute + " fails with " + e.getClass().getSimpleName());
    }
  }
}
