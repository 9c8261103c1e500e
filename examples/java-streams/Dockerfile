FROM eclipse-temurin:17-jre
COPY target/lib /app/lib
COPY target/page-views.jar /app/
CMD ["java", "-XX:TieredStopAtLevel=1", "-jar", "/app/page-views.jar"]
