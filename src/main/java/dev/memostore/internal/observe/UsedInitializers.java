package dev.memostore.internal.observe;

import dev.memostore.internal.agent.AgentLink;
import dev.memostore.internal.code.ReachableCode;
import dev.memostore.internal.code.ReachedPlaces;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.WeakHashMap;

/**
 * Of the initializers that have read something in this JVM, those whose work a function can use.
 */
final class UsedInitializers {
  /**
   * One such method.
   *
   * @param place as the agent names it
   * @param isOwn false in a library
   */
  record Initializer(String place, boolean isOwn) {
    String name() {
      int dot = place.indexOf('.');
      String type = place.substring(place.lastIndexOf('/', dot) + 1, dot).replace('$', '.');
      String method = place.substring(dot + 1, place.indexOf('('));
      return method.equals("<clinit>") ? "the static initializer of " + type : type + "." + method;
    }
  }

  private record Answer(List<?> places, List<Initializer> used) {}

  private static final Map<ReachableCode, Answer> KNOWN =
      Collections.synchronizedMap(new WeakHashMap<>());

  private UsedInitializers() {}

  @SuppressWarnings("ReferenceEquality") // It is the same list until there are more.
  static List<Initializer> of(ReachableCode code) {
    List<?> places = AgentLink.initializingPlaces();
    if (places.isEmpty()) {
      return List.of();
    }
    Answer known = KNOWN.get(code);
    if (known == null || known.places != places) {
      List<Initializer> used = new ArrayList<>();
      for (Object one : places) {
        String place = (String) one;
        ReachedPlaces.Reach reach = code.places().reachOf(place);
        if (reach != ReachedPlaces.Reach.NONE) {
          used.add(new Initializer(place, reach == ReachedPlaces.Reach.OWN));
        }
      }
      known = new Answer(places, used);
      KNOWN.put(code, known);
    }
    return known.used;
  }
}
