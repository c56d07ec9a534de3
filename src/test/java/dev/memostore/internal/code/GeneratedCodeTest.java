package dev.memostore.internal.code;

import static org.assertj.core.api.Assertions.assertThat;
import static org.objectweb.asm.Opcodes.ACC_PRIVATE;
import static org.objectweb.asm.Opcodes.ACC_PUBLIC;
import static org.objectweb.asm.Opcodes.ACC_STATIC;
import static org.objectweb.asm.Opcodes.ACC_SYNTHETIC;
import static org.objectweb.asm.Opcodes.ALOAD;
import static org.objectweb.asm.Opcodes.BIPUSH;
import static org.objectweb.asm.Opcodes.GETSTATIC;
import static org.objectweb.asm.Opcodes.H_INVOKESTATIC;
import static org.objectweb.asm.Opcodes.IFNULL;
import static org.objectweb.asm.Opcodes.ILOAD;
import static org.objectweb.asm.Opcodes.INVOKESTATIC;
import static org.objectweb.asm.Opcodes.IRETURN;
import static org.objectweb.asm.Opcodes.IXOR;
import static org.objectweb.asm.Opcodes.NEW;
import static org.objectweb.asm.Opcodes.POP;
import static org.objectweb.asm.Opcodes.POP2;
import static org.objectweb.asm.Opcodes.PUTSTATIC;
import static org.objectweb.asm.Opcodes.V17;

import dev.memostore.testing.ChildJvm;
import dev.memostore.testing.Sources;
import java.lang.invoke.SerializedLambda;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;
import java.lang.reflect.Field;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.Handle;
import org.objectweb.asm.Label;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Type;

/** Classes that ASM builds: the same bytes under every javac, and as many as a test likes. */
class GeneratedCodeTest {
  private static final String OBJECT = "java/lang/Object";
  private static final Handle METAFACTORY =
      new Handle(
          H_INVOKESTATIC,
          "java/lang/invoke/LambdaMetafactory",
          "metafactory",
          "(Ljava/lang/invoke/MethodHandles$Lookup;Ljava/lang/String;Ljava/lang/invoke/MethodType;"
              + "Ljava/lang/invoke/MethodType;Ljava/lang/invoke/MethodHandle;"
              + "Ljava/lang/invoke/MethodType;)Ljava/lang/invoke/CallSite;",
          false);

  @TempDir Path directory;

  private static ClassWriter newClass(String name) {
    ClassWriter type = new ClassWriter(ClassWriter.COMPUTE_FRAMES);
    type.visit(V17, ACC_PUBLIC, name, null, OBJECT, null);
    return type;
  }

  private static void method(
      ClassWriter type, int access, String name, String descriptor, Consumer<MethodVisitor> code) {
    MethodVisitor method = type.visitMethod(access, name, descriptor, null, null);
    code.accept(method);
    method.visitInsn(Type.getReturnType(descriptor).getOpcode(IRETURN));
    method.visitMaxs(0, 0);
  }

  private Path save(String in, String name, ClassWriter type) throws Exception {
    Path root = Files.createDirectories(directory.resolve(in));
    Files.write(root.resolve(name + ".class"), type.toByteArray());
    return root;
  }

  /** A change to these digests discards every stored result of every user. */
  @Test
  void digestsAreThoseOfFormatOne() throws Exception {
    ClassWriter lib = newClass("Lib");
    method(lib, ACC_PUBLIC | ACC_STATIC, "touch", "()V", code -> {});
    ClassWriter anonymous = newClass("Golden$1");
    anonymous.visitInnerClass("Golden$1", null, null, 0);
    method(
        anonymous, ACC_PUBLIC, "toString", "()Ljava/lang/String;", code -> code.visitLdcInsn("é"));
    ClassWriter golden = newClass("Golden");
    golden.visitField(ACC_STATIC, "rate", "D", null, null);
    method(
        golden,
        ACC_STATIC,
        "<clinit>",
        "()V",
        code -> {
          code.visitLdcInsn(0.19);
          code.visitFieldInsn(PUTSTATIC, "Golden", "rate", "D");
        });
    method(
        golden,
        ACC_PRIVATE | ACC_STATIC | ACC_SYNTHETIC,
        "lambda$run$0",
        "()V",
        code -> {
          code.visitFieldInsn(GETSTATIC, "Golden", "rate", "D");
          code.visitTypeInsn(NEW, "Golden$1");
          code.visitLdcInsn(Type.getObjectType("Golden$1"));
          code.visitLdcInsn("rates.csv");
          code.visitMethodInsn(INVOKESTATIC, "Lib", "touch", "()V", false);
        });
    method(
        golden,
        ACC_PUBLIC,
        "run",
        "(I)V",
        code -> {
          var memoize = code.visitAnnotation("Ldev/memostore/Memoize;", true);
          memoize.visit("version", "2");
          memoize.visitEnd();
          everyKindOfOperand(code);
        });
    Files.writeString(save("own", "Golden", golden).resolve("rates.csv"), "1,2");
    ClassLoader loader =
        Sources.load(
            save("own", "Golden$1", anonymous),
            Sources.jar(directory.resolve("lib.jar"), save("lib", "Lib", lib)));
    Class<?> type = loader.loadClass("Golden");

    ReachableCode ofMethod = Code.ofMethod(type.getMethod("run", int.class), type).reach();
    assertThat(ofMethod.parts())
        .containsKeys(
            "lib.jar",
            "resource rates.csv",
            "version of Golden.run(int)",
            "static initializer of Golden");
    var lambda =
        new SerializedLambda(
            type,
            "java/lang/Runnable",
            "run",
            "()V",
            H_INVOKESTATIC,
            "Golden",
            "lambda$run$0",
            "()V",
            "()V",
            new Object[0]);
    assertThat(
            List.of(
                ofMethod,
                ofMethod.with(loader.loadClass("Golden$1")),
                Code.ofLambda(lambda, type).reach()))
        .map(Jobs::digest)
        .containsExactly(
            "b36827cb087a1b197daa85123deeb244a2e88b8d",
            "522dfa71299fb0d809d513742ce9494cf9586f5a",
            "d31537e7b16022b6d2bd8a09da0be53b450d8090");
  }

  private static void everyKindOfOperand(MethodVisitor code) {
    Label start = new Label();
    Label end = new Label();
    Label handler = new Label();
    code.visitTryCatchBlock(start, end, handler, "java/lang/Exception");
    code.visitLabel(start);
    code.visitIincInsn(1, 2);
    for (Object constant : List.of(100_000, 2.5f, 3L, Type.getMethodType("()V"))) {
      code.visitLdcInsn(constant);
      code.visitInsn(constant instanceof Long ? POP2 : POP);
    }
    code.visitIntInsn(BIPUSH, 9);
    code.visitMultiANewArrayInsn("[[I", 1);
    code.visitInsn(POP);
    Type run = Type.getMethodType("()V");
    Handle body = new Handle(H_INVOKESTATIC, "Golden", "lambda$run$0", "()V", false);
    code.visitInvokeDynamicInsn("run", "()Ljava/lang/Runnable;", METAFACTORY, run, body, run);
    code.visitInsn(POP);
    code.visitVarInsn(ILOAD, 1);
    code.visitTableSwitchInsn(0, 0, end, start);
    code.visitLabel(handler);
    code.visitJumpInsn(IFNULL, start);
    code.visitLabel(end);
  }

  /** An optimizer leaves such lambdas where it inlines a recursive method. */
  @Test
  void lambdasThatMakeEachOtherCount() throws Exception {
    List<String> digests = new ArrayList<>();
    for (String value : List.of("one", "two")) {
      ClassWriter cycle = newClass("Cycle");
      int unnamed = ACC_PRIVATE | ACC_STATIC | ACC_SYNTHETIC;
      method(
          cycle, ACC_PUBLIC | ACC_STATIC, "run", "()V", code -> makeLambda(code, "lambda$run$0"));
      method(cycle, unnamed, "lambda$run$0", "()V", code -> makeLambda(code, "lambda$run$1"));
      method(
          cycle,
          unnamed,
          "lambda$run$1",
          "()V",
          code -> {
            code.visitLdcInsn(value);
            makeLambda(code, "lambda$run$0");
          });
      Class<?> type = Sources.load(save(value, "Cycle", cycle)).loadClass("Cycle");
      ReachableCode reach = Code.ofMethod(type.getMethod("run"), type).reach();
      assertThat(reach.untracked()).isNull();
      digests.add(Jobs.digest(reach));
    }
    assertThat(digests).doesNotHaveDuplicates();
  }

  private static void makeLambda(MethodVisitor code, String name) {
    Type run = Type.getMethodType("()V");
    Handle body = new Handle(H_INVOKESTATIC, "Cycle", name, "()V", false);
    code.visitInvokeDynamicInsn("run", "()Ljava/lang/Runnable;", METAFACTORY, run, body, run);
  }

  /** Kotlin's inline functions call another file's accessors. */
  @Test
  void anAccessBridgeCalledFromAnotherFileCounts() throws Exception {
    List<String> digests = new ArrayList<>();
    for (String value : List.of("one", "two")) {
      String getter = "()Ljava/lang/String;";
      ClassWriter callee = newClass("Callee");
      method(
          callee,
          ACC_STATIC | ACC_SYNTHETIC,
          "access$get",
          getter,
          code -> code.visitLdcInsn(value));
      ClassWriter caller = newClass("Caller");
      method(
          caller,
          ACC_PUBLIC | ACC_STATIC,
          "get",
          getter,
          code -> code.visitMethodInsn(INVOKESTATIC, "Callee", "access$get", getter, false));
      save(value, "Callee", callee);
      Class<?> type = Sources.load(save(value, "Caller", caller)).loadClass("Caller");
      digests.add(Jobs.digest(Code.ofMethod(type.getMethod("get"), type).reach()));
    }
    assertThat(digests).doesNotHaveDuplicates();
  }

  /** Classes Link0, Link1 ... whose methods each do some arithmetic and pass on to the next. */
  private Path chain(int classes, int methodsEach) throws Exception {
    for (int c = 0; c < classes; c++) {
      ClassWriter type = newClass("Link" + c);
      for (int m = 0; m < methodsEach; m++) {
        int next = c * methodsEach + m + 1;
        method(
            type,
            ACC_PUBLIC | ACC_STATIC,
            "step" + m,
            "(Ljava/lang/Object;I)I",
            code -> {
              code.visitVarInsn(ALOAD, 0);
              code.visitVarInsn(ILOAD, 1);
              for (int i = 0; i < 10; i++) {
                code.visitLdcInsn(next + i);
                code.visitInsn(IXOR);
              }
              if (next < classes * methodsEach) {
                code.visitMethodInsn(
                    INVOKESTATIC,
                    "Link" + next / methodsEach,
                    "step" + next % methodsEach,
                    "(Ljava/lang/Object;I)I",
                    false);
              }
            });
      }
      save("chain", "Link" + c, type);
    }
    return directory.resolve("chain");
  }

  @Test
  void aDeepCallChainDoesNotOverflowTheStack() throws Exception {
    Path chain = chain(20, 1000);
    Sources job =
        Jobs.job(
            """
            int unread;
            Fn function() { return n -> Link0.step0(this, n); }
            static Fn make() { return new Job().function(); }
            """);
    ClassLoader loader = Sources.load(job.against(chain).compileTo(chain));
    ReachableCode reach = Fn.reach(Jobs.make(loader));
    assertThat(reach.parts()).containsKey("Link19.step999(Object, int)");
    assertThat(reach.reads(loader.loadClass("Job").getDeclaredField("unread"))).isFalse();
  }

  @Test
  @Tag("long")
  void measureWhatEveryCallAsks() throws Exception {
    Fn function = n -> directory;
    Field field = getClass().getDeclaredField("directory");
    ThreadMXBean threads = ManagementFactory.getThreadMXBean();
    int calls = 5_000_000;
    long best = Long.MAX_VALUE;
    for (int round = 0; round < 10; round++) {
      int reads = 0;
      long start = threads.getCurrentThreadCpuTime();
      for (int i = 0; i < calls; i++) {
        ReachableCode reach = Fn.code(function).reach().with(getClass());
        reads += reach.reads(field) && reach.untracked() == null ? 1 : 0;
      }
      best = Math.min(best, threads.getCurrentThreadCpuTime() - start);
      assertThat(reads).isEqualTo(calls);
    }
    System.out.println(
        "describe, ofLambda, with, reads, untracked: " + best / calls + " ns of CPU");
  }

  /** Prints the figures of docs/code.md. */
  @Test
  @Tag("long")
  void measureTheFirstFingerprintOfAJvm() throws Exception {
    Path chain = chain(250, 20);
    String timed =
        """
        Fn withThis() { return n -> Link0.step0(this, n); }
        static Fn make() {
          org.apache.commons.codec.digest.DigestUtils.sha1(""); // a key needs it anyway
          Fn function = FUNCTION;
          var threads = java.lang.management.ManagementFactory.getThreadMXBean();
          long cpu = threads.getCurrentThreadCpuTime();
          long wall = System.nanoTime();
          ReachableCode reach = Fn.reach(function);
          int parts = reach.parts().size();
          wall = (System.nanoTime() - wall) / 1_000_000;
          cpu = (threads.getCurrentThreadCpuTime() - cpu) / 1_000_000;
          System.out.println(wall + " " + parts + " " + cpu);
          return function;
        }
        """;
    for (String function :
        List.of(
            "n -> n + 1",
            "n -> com.google.common.collect.ImmutableList.of(n)",
            "n -> Link0.step0(null, n)",
            "new Job().withThis()")) {
      Jobs jobs = new Jobs(directory);
      Path fat =
          jobs.jar(
              "fat.jar",
              chain,
              jobs.compile(Jobs.job(timed).edit("FUNCTION", function).against(chain)));
      List<Integer> wall = new ArrayList<>();
      List<Integer> cpu = new ArrayList<>();
      for (int run = 0; run < 7; run++) {
        ProcessBuilder java = ChildJvm.java("-cp", ChildJvm.classPathWith(fat), "Job");
        java.command().removeIf(argument -> argument.startsWith("-XX:")); // as users run it
        List<String> lines = ChildJvm.run(java).succeeded().lines();
        String[] figures = lines.get(0).split(" ", -1);
        assertThat(lines.get(1)).matches("[0-9a-f]{40}");
        assertThat(Integer.parseInt(figures[1]) > 5000)
            .isEqualTo(function.matches(".*(Link|This).*"));
        wall.add(Integer.valueOf(figures[0]));
        cpu.add(Integer.valueOf(figures[2]));
      }
      wall.sort(null);
      cpu.sort(null);
      System.out.println(function + ": median ms: wall " + wall.get(3) + ", CPU " + cpu.get(3));
    }
  }
}
