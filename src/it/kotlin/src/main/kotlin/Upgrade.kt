package jobs.upgrade

import dev.memostore.MemoStore
import java.nio.file.Path
import java.time.Duration
import kotlinx.coroutines.CoroutineScope
import kotlinx.coroutines.Dispatchers
import kotlinx.coroutines.SupervisorJob
import kotlinx.coroutines.async
import kotlinx.coroutines.runBlocking
import kotlinx.coroutines.sync.Mutex
import kotlinx.coroutines.sync.Semaphore
import kotlinx.coroutines.sync.withLock
import kotlinx.coroutines.sync.withPermit

private val store = MemoStore.builder(Path.of("upgraded")).threshold(Duration.ZERO).open()
private val permits = Semaphore(2)
private val scope = CoroutineScope(Dispatchers.Default)
private val narrow = Dispatchers.IO.limitedParallelism(2)
private val limits by lazy { IntArray(1) }

private object Guarded {
    val lock = Mutex()
    var rate = 0
}

private class Part(val part: Any?, val rate: Int, val unset: Mutex? = null)

private class Report(val size: Int) {
    val doubled by lazy @JvmSerializableLambda { size * 2 }
}

private fun test(name: String, call: () -> Int) {
    val misses = store.stats().misses()
    println("$name ${call()}" + if (store.stats().misses() > misses) " computed" else "")
}

/** Uses only what the first release has. Every case answers with the rate. */
fun main(args: Array<String>) = store.use {
    val rate = args[0].toInt()
    Guarded.rate = rate
    limits[0] = rate
    val parts = mapOf("scope" to CoroutineScope(SupervisorJob()), "dispatcher" to Dispatchers.Default, "unfilled" to Report(1))
    for ((name, part) in parts) {
        test(name) { store.named(name).function<Part, Int> { it.rate }.apply(Part(part, rate)) }
    }
    test("static Mutex") { store.call<Int, Exception> { runBlocking { Guarded.lock.withLock { Guarded.rate } } } }
    val statics = store.named("statics").function<Int, Int> { n ->
        runBlocking(narrow) { permits.withPermit { scope.async { n }.await() } }
    }
    test("other statics") { statics.apply(rate) }
    test("static lazy") { store.named("lazy").call<Int, Exception> { limits[0] } }
}
