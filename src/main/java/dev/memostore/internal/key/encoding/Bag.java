package dev.memostore.internal.key.encoding;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Encoded values whose order must not matter, which are written in ascending order of their bytes.
 * They lie packed in pages and are sorted as numbers, since there may be millions.
 */
public final class Bag {
  private static final int PAGE_BYTES = 1 << 16;

  /** More than any one value takes, since a long one is replaced by its digest. */
  private static final int MEMBER_BYTES = 1 << 9;

  /** Comparing whole members is quicker up to here. */
  private static final int FEW = 8;

  private final List<KeyEncoder> pages = new ArrayList<>(1);
  private KeyEncoder page = KeyEncoder.keeping(64);
  private int start;

  /** Of each member: its page, its offset in 16 bits, and its length in 16 bits. */
  private final long[] places;

  private int count;

  public Bag(int capacity) {
    places = new long[capacity];
    pages.add(page);
  }

  /** Where to write the next member, before calling {@link #added}. */
  public KeyEncoder next() {
    if (page.size() > PAGE_BYTES - MEMBER_BYTES) {
      page = KeyEncoder.keeping(PAGE_BYTES);
      pages.add(page);
    }
    start = page.size();
    return page;
  }

  public void added() {
    places[count++] =
        ((long) (pages.size() - 1) << 32) | ((long) start << 16) | (page.size() - start);
  }

  public void writeTo(KeyEncoder out) {
    sort(0, count, 0);
    out.tag(KeyTag.BAG).count(count);
    for (int i = 0; i < count; i++) {
      out.raw(bytesAt(places[i]), offset(places[i]), length(places[i]));
    }
  }

  /**
   * Sorts members that agree in their first {@code agreed} bytes. The next few bytes of each and
   * its index make a number, and the members whose bytes tie are sorted again. No value's bytes
   * begin another's, so padding with zeros changes no order.
   */
  private void sort(int from, int to, int agreed) {
    if (to - from <= FEW) {
      sortFew(from, to);
      return;
    }
    int depth = commonLength(from, to, agreed);
    if (depth >= length(places[from])) {
      return;
    }
    int indexBits = Integer.SIZE - Integer.numberOfLeadingZeros(to - from);
    int width = (Long.SIZE - 1 - indexBits) / Byte.SIZE;
    long[] order = new long[to - from];
    for (int i = 0; i < order.length; i++) {
      order[i] = (number(places[from + i], depth, width) << indexBits) | i;
    }
    Arrays.sort(order);
    long[] unsorted = Arrays.copyOfRange(places, from, to);
    for (int i = 0; i < order.length; i++) {
      places[from + i] = unsorted[(int) (order[i] & ((1L << indexBits) - 1))];
    }
    for (int first = 0, end = 1; end <= order.length; end++) {
      if (end == order.length || order[end] >>> indexBits != order[first] >>> indexBits) {
        sort(from + first, from + end, depth + width);
        first = end;
      }
    }
  }

  private void sortFew(int from, int to) {
    for (int i = from + 1; i < to; i++) {
      long place = places[i];
      int at = i;
      for (; at > from && compare(places[at - 1], place) > 0; at--) {
        places[at] = places[at - 1];
      }
      places[at] = place;
    }
  }

  private int compare(long a, long b) {
    return Arrays.compareUnsigned(
        bytesAt(a), offset(a), offset(a) + length(a), bytesAt(b), offset(b), offset(b) + length(b));
  }

  private int commonLength(int from, int to, int agreed) {
    int common = length(places[from]);
    for (int i = from + 1; i < to && common > agreed; i++) {
      int same = agreed;
      while (same < common && number(places[i], same, 1) == number(places[from], same, 1)) {
        same++;
      }
      common = same;
    }
    return common;
  }

  private long number(long place, int from, int width) {
    byte[] bytes = bytesAt(place);
    long number = 0;
    for (int at = from; at < from + width; at++) {
      number = (number << Byte.SIZE) | (at < length(place) ? bytes[offset(place) + at] & 0xFF : 0);
    }
    return number;
  }

  private byte[] bytesAt(long place) {
    return pages.get((int) (place >>> 32)).buffer();
  }

  private static int offset(long place) {
    return (int) (place >>> 16) & 0xFFFF;
  }

  private static int length(long place) {
    return (int) place & 0xFFFF;
  }
}
