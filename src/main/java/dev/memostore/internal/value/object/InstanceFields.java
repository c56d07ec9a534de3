package dev.memostore.internal.value.object;

import dev.memostore.internal.reflect.Jdk;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.lang.reflect.RecordComponent;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Map;

/** The instance fields of classes outside the JDK, in the order in which they are stored. */
public final class InstanceFields {
  /**
   * Simple fields go first and collections last, so that an object in a cycle can usually be hashed
   * by the time the cycle returns to it. Names decide the rest: fields may be reordered.
   */
  private static final class Order implements Comparator<Field> {
    @Override
    public int compare(Field a, Field b) {
      int byRank = rank(a.getType()) - rank(b.getType());
      return byRank != 0 ? byRank : a.getName().compareTo(b.getName());
    }

    private static int rank(Class<?> type) {
      if (type.isArray()
          || Collection.class.isAssignableFrom(type)
          || Map.class.isAssignableFrom(type)) {
        return 2;
      }
      boolean value = type.isEnum() || (Jdk.owns(type) && type != Object.class);
      return value && !type.isInterface() ? 0 : 1;
    }
  }

  private InstanceFields() {}

  /** A record's fields as declared; any other class's with the inherited ones. */
  public static List<Field> of(Class<?> type) {
    List<Field> fields = new ArrayList<>();
    if (type.isRecord()) {
      for (RecordComponent component : type.getRecordComponents()) {
        try {
          fields.add(type.getDeclaredField(component.getName()));
        } catch (NoSuchFieldException e) {
          throw new IllegalStateException(e);
        }
      }
      return fields;
    }
    for (Class<?> c = type; c != null && !Jdk.owns(c); c = c.getSuperclass()) {
      fields.addAll(declaredBy(c));
    }
    fields.sort(new Order());
    return fields;
  }

  public static List<Field> declaredBy(Class<?> type) {
    List<Field> fields = new ArrayList<>();
    for (Field field : type.getDeclaredFields()) {
      if (!Modifier.isStatic(field.getModifiers())) {
        fields.add(field);
      }
    }
    return fields;
  }
}
