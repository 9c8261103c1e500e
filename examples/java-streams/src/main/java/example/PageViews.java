package example;

import java.time.Duration;
import java.util.Properties;
import java.util.UUID;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.streams.KafkaStreams;
import org.apache.kafka.streams.StreamsBuilder;
import org.apache.kafka.streams.StreamsConfig;
import org.apache.kafka.streams.Topology;
import org.apache.kafka.streams.kstream.Consumed;
import org.apache.kafka.streams.kstream.KGroupedStream;
import org.apache.kafka.streams.kstream.Materialized;
import org.apache.kafka.streams.kstream.Produced;
import org.apache.kafka.streams.kstream.SessionWindows;
import org.apache.kafka.streams.kstream.TimeWindows;
import org.apache.kafka.streams.kstream.WindowedSerdes;
import org.apache.kafka.streams.state.BuiltInDslStoreSuppliers;

/** Counts each page's views: in all, in each minute, and in each burst of interest. */
public final class PageViews {
    private static final Duration WINDOW = Duration.ofMinutes(1);
    private static final Duration BURST_GAP = Duration.ofSeconds(10);
    private static final Duration GRACE = Duration.ofHours(1);

    private PageViews() {}

    public static void main(String[] args) {
        KafkaStreams streams = new KafkaStreams(topology(), settings());
        streams.setStateListener((state, previous) -> {
            System.out.println("page-views is " + state);
            if (state == KafkaStreams.State.ERROR) {
                Runtime.getRuntime().halt(1);
            }
        });
        Runtime.getRuntime().addShutdownHook(new Thread(streams::close));
        streams.start();
    }

    static Topology topology() {
        StreamsBuilder builder = new StreamsBuilder();
        KGroupedStream<String, String> views =
                builder.stream("page-views", Consumed.with(Serdes.String(), Serdes.String())).groupByKey();

        views.count(Materialized.as("totals"));

        views.windowedBy(TimeWindows.ofSizeAndGrace(WINDOW, GRACE))
                .count(Materialized.as("minutes"))
                .toStream()
                .to("views-per-minute", Produced.with(
                        WindowedSerdes.timeWindowedSerdeFrom(String.class, WINDOW.toMillis()), Serdes.Long()));

        views.windowedBy(SessionWindows.ofInactivityGapAndGrace(BURST_GAP, GRACE))
                .count(Materialized.as("bursts"))
                .toStream()
                .to("view-bursts", Produced.with(WindowedSerdes.sessionWindowedSerdeFrom(String.class), Serdes.Long()));

        return builder.build();
    }

    private static Properties settings() {
        Properties settings = new Properties();
        settings.put(StreamsConfig.BOOTSTRAP_SERVERS_CONFIG, System.getenv("KAFKA_DEFAULT_BOOTSTRAP_SERVERS"));
        settings.put(StreamsConfig.APPLICATION_ID_CONFIG, System.getenv("KAFKA_DEFAULT_APPLICATION_ID"));
        settings.put(StreamsConfig.PROCESSING_GUARANTEE_CONFIG, StreamsConfig.EXACTLY_ONCE_V2);
        settings.put(StreamsConfig.producerPrefix(ProducerConfig.COMPRESSION_TYPE_CONFIG), "snappy");
        settings.put(StreamsConfig.consumerPrefix(ConsumerConfig.HEARTBEAT_INTERVAL_MS_CONFIG), 500);
        // With a cache, which of a key's updates are written would depend on timing.
        settings.put(StreamsConfig.STATESTORE_CACHE_MAX_BYTES_CONFIG, 0);
        settings.put(StreamsConfig.DSL_STORE_SUPPLIERS_CLASS_CONFIG,
                BuiltInDslStoreSuppliers.InMemoryDslStoreSuppliers.class);
        // Instances on one machine cannot share a state folder.
        settings.put(StreamsConfig.STATE_DIR_CONFIG, "build/state/" + UUID.randomUUID());
        return settings;
    }
}
