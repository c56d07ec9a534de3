package jobs

import java.io.{File, PrintWriter}
import java.nio.file.{Files, Paths}
import jobs.Main._
import scala.io.{Source, StdIn}
import scala.jdk.CollectionConverters._
import scala.sys.process._
import scala.util.{Properties, Try, Using}

final case class Input(folder: String, name: String = "rate")

object Inputs {
  def run(): Unit = {
    val folder = List("data").head
    val name = s"$folder/rate.txt"
    val names = List(name)
    val byKind = Map("rate" -> name)
    val input = Input(folder)
    test("fromFile")(store.call(() => Source.fromFile(name).mkString))
    test("fromFile with an encoding")(store.call(() => Source.fromFile(s"$folder/rate.txt", "UTF-8").getLines().next()))
    test("fromFile of a File")(store.call(() => Source.fromFile(new File(folder, "rate.txt")).mkString))
    test("fromURL")(store.call(() => Source.fromURL("file:" + name).mkString))
    test("fromResource")(store.call(() => Source.fromResource("rate-" + folder + ".txt").mkString))
    test("Using")(store.call(() => Using(Source.fromFile(name))(_.mkString).get))
    test("Try")(store.call(() => Try(Source.fromFile(name).mkString).getOrElse("")))
    test("readAllLines")(store.call(() => Files.readAllLines(Paths.get(folder, "rate.txt")).asScala.head))
    test("listFiles")(store.call(() => new File(folder).listFiles().filter(_.isFile).map(Source.fromFile(_).mkString).head))
    test("names in a List")(store.call(() => names.map(Source.fromFile(_).mkString).head))
    test("names in a Seq")(store.call(() => (for (n <- Seq("rate", "rate")) yield Source.fromFile(s"$folder/$n.txt").mkString).head))
    test("name in a Map")(store.call(() => Source.fromFile(byKind("rate")).mkString))
    test("name in a case class")(store.call(() => Source.fromFile(s"${input.folder}/${input.name}.txt").mkString))
    test("name given by name")(cached(Source.fromFile(name).mkString))
    test("name in an Option")(store.call(() => Source.fromFile(byKind.get("other").getOrElse(name)).mkString))
    test("names in pairs")(store.call(() => byKind.map { case (_, file) => Source.fromFile(file).mkString }.head))
    test("sys.props")(store.call(() => property()))
    test("sys.props.getOrElse")(store.call(() => sys.props.getOrElse("rate", "0")))
    test("sys.env")(store.call(() => variable()))
    test("sys.env.get")(store.call(() => sys.env.get("RATE").get))
    test("envOrElse")(store.call(() => Properties.envOrElse("RATE", "0")))
    test("propOrNone")(store.call(() => Properties.propOrNone("rate").get))
    test("name in a variable")(store.call(() => Source.fromFile(sys.env.getOrElse("NO_SUCH_VARIABLE", name)).mkString))
    test("PrintWriter") {
      store.call(() => Using.resource(new PrintWriter("copy.out"))(_.print(file())))
      Source.fromFile("copy.out").mkString
    }
  }

  /** Each of these must be warned of. */
  def untracked(): Unit = {
    test("readLine")(store.named("readLine").call(() => StdIn.readLine()))
    test("stdin")(store.named("stdin").call(() => Source.stdin.size))
    test("address")(store.named("address").call(() => if (Lazies.input < 0) Source.fromURL("http://localhost/").mkString else ""))
    test("process")(store.named("process").call(() => if (Lazies.input < 0) "date".!! else ""))
    test("environment")(store.named("environment").call(() => sys.env.size > 0))
    test("computed")(store.named("computed").call(() => Source.fromFile("txt.etar/atad".reverse).size))
  }
}

object Edits {
  def run(): Unit = {
    test("edit method")(store.call(() => Editions.edition()))
    test("edit default argument")(store.call(() => Editions.withDefault()))
    test("edit lambda")(store.call(() => Editions.inLambda()))
    test("edit partial function")(store.call(() => Editions.collected()))
    test("edit extension")(store.call(() => Editions.Rich("a").edition))
    test("edit type class")(store.call(() => List(2, 3).min(using Editions.ordering)))
    test("edit val")(store.call(() => Editions.table("a")))
    test("edit function value")(store.call(() => Editions.function(1)))
    test("edit lazy setting")(store.call(() => Editions.lazily))
    test("edit lazy state") {
      val edited = new Edited
      store.call(() => edited.lazily)
    }
    test("edit trait")(store.call(() => new Edited().edition()))
    test("edit by name")(cached(Editions.edition()))
    test("kept")(store.call(() => Editions.untouched()))
  }
}
