package dev.gatehouse.policy.condition;

import com.google.common.base.Suppliers;
import com.google.common.collect.ImmutableList;
import dev.cel.bundle.Cel;
import dev.cel.bundle.CelBuilder;
import dev.cel.common.CelFunctionDecl;
import dev.cel.common.CelOverloadDecl;
import dev.cel.common.types.CelType;
import dev.cel.common.types.MapType;
import dev.cel.common.types.SimpleType;
import dev.cel.runtime.CelFunctionBinding;
import java.util.function.Supplier;

/** The kinds of CEL expression that are about records, and what each can read. */
public enum ExpressionKind {
  ACCOUNT("account"),
  PERSON("person"),
  JOIN("account", "person"),
  TRANSFORM("value", "account"),
  ROWS(
      "record",
      "user.login",
      "user.id",
      "user.kind",
      "user.email",
      "user.name",
      "user.groups",
      "user.roles",
      "user.attributes",
      "user.claims");

  public static final String IN_MY_LOCATION = "inMyLocation";
  public static final String SHARES_GROUP = "sharesGroup";
  static final String SAME = "same";

  @SuppressWarnings("ImmutableEnumChecker") // It only remembers what it has built.
  private final Supplier<Cel> cel = Suppliers.memoize(this::build);

  final ImmutableList<String> variables;

  ExpressionKind(String... variables) {
    this.variables = ImmutableList.copyOf(variables);
  }

  Cel cel() {
    return cel.get();
  }

  private Cel build() {
    CelBuilder builder = ConditionCompiler.language();
    for (String name : variables) {
      builder.addVar(
          name,
          Variable.named(name)
              .map(variable -> variable.type)
              .orElse(
                  name.equals("value")
                      ? SimpleType.STRING
                      : MapType.create(SimpleType.STRING, SimpleType.DYN)));
    }
    builder
        .addFunctionDeclarations(test(SAME, SimpleType.STRING, SimpleType.STRING))
        .addFunctionBindings(
            CelFunctionBinding.from(SAME, String.class, String.class, LooseComparison::same));
    if (this == ROWS) {
      builder
          .addFunctionDeclarations(
              test(IN_MY_LOCATION, SimpleType.DYN), test(SHARES_GROUP, SimpleType.DYN))
          .addLateBoundFunctions(IN_MY_LOCATION, SHARES_GROUP);
    }
    return builder.build();
  }

  private static CelFunctionDecl test(String name, CelType... parameters) {
    return CelFunctionDecl.newFunctionDeclaration(
        name, CelOverloadDecl.newGlobalOverload(name, SimpleType.BOOL, parameters));
  }
}
