package dev.memostore.internal.value;

import static dev.memostore.internal.value.RoundTrip.copy;
import static dev.memostore.internal.value.RoundTrip.refusal;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.HashMultimap;
import com.google.common.collect.ImmutableList;
import com.google.common.collect.ImmutableSet;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;

@SuppressWarnings("ReferenceEquality") // AssertJ would print a cycle for ever.
class CyclesTest {
  /** Its hash depends on a field that is read after the cycle has come round. */
  static final class Person implements Comparable<Person> {
    Object links;
    final List<String> names;

    Person(String name) {
      names = List.of(name);
    }

    @Override
    public boolean equals(Object other) {
      return other instanceof Person person && Objects.equals(names, person.names);
    }

    @Override
    public int hashCode() {
      return Objects.hashCode(names);
    }

    @Override
    public int compareTo(Person other) {
      return names.get(0).compareTo(other.names.get(0));
    }
  }

  private static Person linked(Function<List<Person>, Object> container) {
    List<Person> people = List.of(new Person("a"), new Person("b"), new Person("c"));
    people.forEach(person -> person.links = container.apply(people));
    return people.get(0);
  }

  @Test
  void setsInACycleFindTheirMembers() {
    List<Function<List<Person>, Object>> containers =
        List.of(
            HashSet::new,
            LinkedHashSet::new,
            TreeSet::new,
            people -> Collections.unmodifiableSet(new HashSet<>(people)),
            people -> people.stream().collect(Collectors.toMap(p -> p, p -> 1)).keySet());
    for (var container : containers) {
      Person copy = copy(linked(container));
      for (Object member : (Set<?>) copy.links) {
        Set<?> links = (Set<?>) ((Person) member).links;
        assertThat(links).hasSize(3);
        assertThat(links.containsAll(List.of(copy, new Person("b"), new Person("c")))).isTrue();
      }
    }
  }

  @Test
  void aSetThatCannotBeRefilledIsRefusedRatherThanBroken() {
    List<Function<List<Person>, Object>> containers =
        List.of(
            Set::copyOf,
            ImmutableSet::copyOf,
            people -> {
              HashMultimap<Person, Integer> multimap = HashMultimap.create();
              people.forEach(person -> multimap.put(person, 1));
              return multimap;
            });
    for (var container : containers) {
      assertThat(refusal(linked(container))).endsWith("a serializer for Person.");
    }
  }

  record Parent(String name, List<Object> children) {}

  record Child(Optional<Parent> parent) {}

  static final class Box {
    Object content;
  }

  @Test
  void cyclesThroughRecordsAndImmutableListsClose() {
    Box box = new Box();
    Object[] array = new Object[1];
    Parent parent = new Parent("p", new ArrayList<>(List.of(box, array)));
    parent.children.add(new Child(Optional.of(parent)));
    box.content = List.of(parent);
    array[0] = parent;

    Parent copy = copy(parent);
    assertThat(((List<?>) ((Box) copy.children.get(0)).content).get(0) == copy).isTrue();
    assertThat(((Object[]) copy.children.get(1))[0] == copy).isTrue();
    assertThat(((Child) copy.children.get(2)).parent.orElseThrow() == copy).isTrue();
  }

  @Test
  void cyclesThroughHookedObjectsClose() {
    List<Function<Object, List<Object>>> lists =
        List.of(
            ImmutableList::of,
            Collections::singletonList,
            one -> new CopyOnWriteArrayList<>(List.of(one)),
            one -> Collections.unmodifiableList(new ArrayList<>(List.of(one))));
    for (var maker : lists) {
      Box box = new Box();
      box.content = maker.apply(box);
      Box fromBox = copy(box);
      assertThat(((List<?>) fromBox.content).get(0) == fromBox).isTrue();
      List<?> fromList = (List<?>) copy(box.content);
      assertThat(((Box) fromList.get(0)).content == fromList).isTrue();
    }
  }

  @Test
  void hookedObjectsReferToEachOtherAndToUnfinishedOnes() {
    Box box = new Box();
    AtomicReference<Object> outer = new AtomicReference<>(box);
    box.content = List.of(new AtomicReference<>(box), new AtomicReference<>(outer));

    AtomicReference<Object> copy = copy(outer);
    List<?> inner = (List<?>) ((Box) copy.get()).content;
    assertThat(((AtomicReference<?>) inner.get(0)).get() == copy.get()).isTrue();
    assertThat(((AtomicReference<?>) inner.get(1)).get() == copy).isTrue();
  }

  @Test
  void aHookThatWouldMissAnUnbuiltRecordIsRefused() {
    Parent parent = new Parent("p", new CopyOnWriteArrayList<>());
    parent.children.add(parent);
    assertThat(refusal(parent))
        .isEqualTo(
            "result.children is a java.util.concurrent.CopyOnWriteArrayList in a cycle that cannot"
                + " be rebuilt. Break the cycle, or close it through a plain field, or register a"
                + " serializer for Parent.");
  }
}
