package dev.memostore.internal.code;

import static org.assertj.core.api.Assertions.assertThat;

import java.lang.invoke.SerializedLambda;
import java.util.Comparator;
import java.util.List;
import org.junit.jupiter.api.Test;

class LambdasTest {
  private static final Fn IN_INITIALIZER = n -> n;

  private int twice(int n) {
    return 2 * n;
  }

  private static SerializedLambda describe(Fn function) {
    return Lambdas.describe(function);
  }

  @Test
  void onlySerializableLambdasAreDescribed() {
    Runnable plain = () -> {};
    assertThat(Lambdas.describe(plain)).isNull();
    assertThat(Lambdas.isLambda(plain.getClass())).isTrue();
    assertThat(Lambdas.describe("text")).isNull();
    assertThat(Lambdas.isLambda(String.class)).isFalse();
  }

  @Test
  void theJdksOwnLambdasAreDescribedWithoutOpeningIt() {
    Comparator<String> byLength = Comparator.comparing(String::length);
    assertThat(Lambdas.describe(byLength).getCapturedArgCount()).isEqualTo(1);
    assertThat(Fn.code(byLength).reach().untracked()).isNull();
  }

  @Test
  void labelsNameTheEnclosingOrReferencedMethod() {
    Fn inAnonymous =
        new Object() {
          Fn make() {
            return n -> n;
          }
        }.make();
    assertThat(List.<Fn>of(n -> n, this::twice, StringBuilder::new, IN_INITIALIZER, inAnonymous))
        .map(function -> Lambdas.label(describe(function)))
        .containsExactly(
            "LambdasTest.labelsNameTheEnclosingOrReferencedMethod",
            "LambdasTest.twice",
            "StringBuilder.new",
            "LambdasTest.static",
            "LambdasTest.make");
  }

  @Test
  void thisIsCapturedByInstanceLambdasAndBoundReferences() {
    String text = String.valueOf(this);
    assertThat(Lambdas.capturesThis(describe(n -> twice(n) + 1))).isTrue();
    assertThat(Lambdas.capturesThis(describe(text::charAt))).isTrue();
    assertThat(Lambdas.capturesThis(describe(n -> text + n))).isFalse();
    assertThat(Lambdas.capturesThis(describe(Integer::toHexString))).isFalse();
  }

  @Test
  void lambdasOfOneMethodAreToldApartByTheirCodeAlone() {
    List<Fn> functions =
        List.of(
            n -> Math.abs(n + 1),
            n -> Math.abs(n + 2),
            n -> Math.negateExact(n + 1),
            Math::abs,
            Math::negateExact,
            this::twice,
            n -> twice(n) + 1,
            StringBuilder::new);
    assertThat(functions).map(Fn::describe).doesNotHaveDuplicates().allMatch(d -> d.length() == 40);
    Fn same = n -> Math.abs(n + 1);
    assertThat(Fn.describe(same)).isEqualTo(Fn.describe(functions.get(0)));
  }
}
