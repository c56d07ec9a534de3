package shop

import dev.memostore.Memoize
import dev.memostore.NotKey
import java.io.File
import java.io.IOException
import kotlinx.coroutines.CompletableDeferred
import kotlinx.coroutines.CoroutineName
import kotlinx.coroutines.CoroutineStart.UNDISPATCHED
import kotlinx.coroutines.Dispatchers
import kotlinx.coroutines.async
import kotlinx.coroutines.awaitAll
import kotlinx.coroutines.awaitCancellation
import kotlinx.coroutines.cancelAndJoin
import kotlinx.coroutines.currentCoroutineContext
import kotlinx.coroutines.delay
import kotlinx.coroutines.launch
import kotlinx.coroutines.runBlocking
import kotlinx.coroutines.withContext
import org.springframework.beans.factory.annotation.Value
import org.springframework.cache.annotation.Cacheable
import org.springframework.stereotype.Component
import org.springframework.stereotype.Service

@JvmInline
value class Zone(val name: String)

@Service
open class Tariffs(@Value("\${shop.markup}") private val markup: Int) {
    @Memoize
    open suspend fun tariff(item: String): Int {
        delay(1)
        return slowly(item.length + markup)
    }

    @Memoize
    open suspend fun overridden(name: String): Boolean =
        withContext(Dispatchers.IO) { slowly(File(name).exists()) }

    @Memoize
    open suspend fun zone(): Zone = slowly(Zone("eu"))

    @Memoize
    open suspend fun nothing(): String? = slowly(null)

    @Memoize
    open suspend fun failing(): Int {
        delay(1)
        throw IOException(slowly("down"))
    }

    /** The cache's advice is outside, and expects what Spring makes of a suspend function. */
    @Cacheable("tariffs")
    @Memoize
    open suspend fun both(): Int = slowly(markup)

    @Memoize
    open suspend fun after(name: String, @NotKey wait: suspend () -> Unit): String {
        wait()
        return slowly(currentCoroutineContext()[CoroutineName]?.name ?: name)
    }

    private fun <T> slowly(result: T): T = result.also { print("* ") }
}

@Component
class Charging(private val tariffs: Tariffs) : Runnable {
    override fun run() = runBlocking {
        println("tariff " + tariffs.tariff("tea"))
        println("overridden " + tariffs.overridden("application.properties"))
        println("zone " + tariffs.zone().name)
        println("nothing " + tariffs.nothing())
        println("failing " + runCatching { tariffs.failing() }.exceptionOrNull())
        println("both " + tariffs.both())

        val gate = CompletableDeferred<Unit>()
        val callers = List(3) { async(CoroutineName("a"), UNDISPATCHED) { tariffs.after("shared") { gate.await() } } }
        launch { gate.complete(Unit) }
        println("shared " + callers.awaitAll())

        val started = CompletableDeferred<Unit>()
        val cancelled = launch { tariffs.after("cancelled") { started.complete(Unit); awaitCancellation() } }
        cancelled.invokeOnCompletion { started.complete(Unit) }
        started.await()
        cancelled.cancelAndJoin()
        println("after " + tariffs.after("cancelled") {})
    }
}
