package jobs

import dev.memostore.MemoStore
import java.io.File

val store: MemoStore = MemoStore.global()

/** The test gives one rate in each of these ways, and every case must answer with it. */
fun property() = System.getProperty("rate").toInt()

fun variable() = System.getenv("RATE").toInt()

fun file() = File("data/rate.txt").readText().trim().toInt()

/** Prints the name, the answer, and whether anything was computed for it. */
fun case(name: String, body: () -> Any?) {
    val before = store.stats().misses()
    val answer = runCatching(body).getOrElse { it.toString() }
    println("$name\t$answer\t${if (store.stats().misses() > before) "computed" else "reused"}")
}

fun main(args: Array<String>) {
    val rate = args[0].toInt()
    for (group in args.drop(1)) {
        when (group) {
            "values" -> values(rate)
            "settings" -> settings(rate)
            "lazies" -> lazies(rate)
            "lazy inputs" -> lazyInputs(rate)
            "lazy outside" -> lazyOutside(rate)
            "inputs" -> inputs()
            "suspending" -> suspending(rate)
            "woven" -> woven(rate)
            "edits" -> edits()
            "untracked" -> untracked()
            "refusals" -> refusals()
            "static lambdas" -> staticLambdas()
            "manual" -> manual()
            else -> error("No group is called $group")
        }
    }
}
