package dev.gatehouse.directory.people;

import com.google.common.collect.ArrayListMultimap;
import com.google.common.collect.ImmutableMap;
import com.google.common.collect.ListMultimap;
import dev.gatehouse.policy.condition.LooseComparison;
import dev.gatehouse.policy.path.LetterCase;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.type.TypeReference;
import tools.jackson.databind.json.JsonMapper;

/** One source's groups, locations or business roles. */
public final class Tree {
  /** For a source without such a table: any name stands for itself. */
  public static final Tree FLAT = new Tree(Map.of(), true);

  public static final int DEEPEST = 64;

  private static final TypeReference<Map<String, Node>> NODES = new TypeReference<>() {};

  /**
   * It is stored as JSON.
   *
   * @param parent a key, or empty
   * @param keepsName whether it had its name before another got the same
   */
  public record Node(String name, String parent, boolean keepsName) {
    public Node(String name, String parent) {
      this(name, parent, false);
    }
  }

  private final ImmutableMap<String, Node> nodes;
  private final boolean flat;
  private final ListMultimap<String, String> keysByName = ArrayListMultimap.create();
  private final Map<String, List<String>> chains = new HashMap<>();

  private Tree(Map<String, Node> nodes, boolean flat) {
    this.nodes = ImmutableMap.copyOf(nodes);
    this.flat = flat;
    nodes.forEach((key, node) -> keysByName.put(LetterCase.fold(node.name()), key));
    nodes.keySet().forEach(key -> chains.put(key, climb(key)));
  }

  public static Tree of(Map<String, Node> nodes) {
    return new Tree(nodes, false);
  }

  public static Tree read(String json) {
    return of(JsonMapper.shared().readValue(json, NODES));
  }

  public Map<String, Node> nodes() {
    return nodes;
  }

  public boolean isFlat() {
    return flat;
  }

  private List<String> climb(String key) {
    List<String> chain = new ArrayList<>();
    for (Node node = nodes.get(key);
        node != null && chain.size() < DEEPEST;
        node = nodes.get(key)) {
      chain.add(
          sharesName(node) && !node.keepsName() ? node.name() + " (" + key + ")" : node.name());
      key = node.parent();
    }
    return List.copyOf(chain);
  }

  /** Then rules tell it from the others by its key, unless it was first. */
  public boolean sharesName(Node node) {
    return keysByName.get(LetterCase.fold(node.name())).size() > 1;
  }

  /** The key for a key, or for a name that only one has. Null if there is none. */
  public @Nullable String keyOf(String reference) {
    String key = flat ? reference : LooseComparison.withoutZeros(reference);
    return flat || nodes.containsKey(key) ? key : keyOfName(reference);
  }

  public @Nullable String keyOfName(String name) {
    List<String> named = keysByName.get(LetterCase.fold(name));
    return flat ? name : named.size() == 1 ? named.get(0) : null;
  }

  /** Its name, and those above it. Empty if there is no such key. */
  public List<String> chain(String key) {
    return flat && !key.isEmpty() ? List.of(key) : chains.getOrDefault(key, List.of());
  }

  /** Empty if there is no such key. */
  public String name(String key) {
    List<String> chain = chain(key);
    return chain.isEmpty() ? "" : chain.get(0);
  }
}
