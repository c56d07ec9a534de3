package dev.memostore.internal.library.language;

import dev.memostore.internal.library.Library;
import dev.memostore.internal.reflect.Hierarchy;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Copies Scala's collections into the JDK's. */
final class ScalaCollections {
  private static final Set<String> MAPS = Set.of("scala.collection.Map");

  /** The endings are those of Scala 2.12. */
  private static final String HASHED = "Hash(Map|Set)(\\$Hash(TrieMap|TrieSet|Map1|Set1))?";

  private static final String IMMUTABLE =
      "Nil\\$|\\$colon\\$colon|Vector(\\d\\$?)?|ArraySeq\\$ofRef|(List|Tree)(Map|Set)|(Map|Set)\\$(Empty)?(Map|Set)[\\d$]";

  private ScalaCollections() {}

  static boolean isHashTable(Class<?> type) {
    return isOneOf("(im)?mutable\\.(Linked)?" + HASHED, type);
  }

  static boolean isImmutable(Class<?> type) {
    return isOneOf("immutable\\.(" + IMMUTABLE + "|" + HASHED + ")", type);
  }

  private static boolean isOneOf(String names, Class<?> type) {
    return type.getName().startsWith("scala.")
        && type.getName().matches("scala\\.collection\\." + names);
  }

  /** Gives a list, or for a map a map, in the collection's order. */
  static Library.View copierOf(Class<?> type) {
    Method iterator = Members.required("scala.collection.Iterable", "iterator", 0, type);
    Method hasNext = Members.required("scala.collection.Iterator", "hasNext", 0, type);
    Method next = Members.required("scala.collection.Iterator", "next", 0, type);
    Method first = Members.required("scala.Product2", "_1", 0, type);
    Method second = Members.required("scala.Product2", "_2", 0, type);
    boolean isMap = Hierarchy.nearestOf(MAPS, type) != null;
    return collection -> {
      List<@Nullable Object> members = new ArrayList<>();
      for (Object rest = iterator.invoke(collection); (Boolean) hasNext.invoke(rest); ) {
        members.add(next.invoke(rest));
      }
      if (!isMap) {
        return members;
      }
      Map<@Nullable Object, @Nullable Object> entries = new LinkedHashMap<>();
      for (Object pair : members) {
        entries.put(first.invoke(pair), second.invoke(pair));
      }
      return entries;
    };
  }

  /**
   * Gives a hash table's content in no order, or the table itself if it is laid out alike in every
   * run.
   */
  static Library.View contentIfLayoutVaries(Class<?> type) {
    Library.View copier = copierOf(type);
    boolean isLinked = type.getName().contains("Linked");
    return table -> {
      Object copy = copier.contentOf(table);
      if (copy instanceof Map<?, ?> map) {
        return !HashCodes.anyVaries(map.keySet()) ? table : isLinked ? map : new HashMap<>(map);
      }
      List<?> members = (List<?>) copy;
      return !HashCodes.anyVaries(members) ? table : isLinked ? members : new HashSet<>(members);
    };
  }
}
