<configuration>
  <statusListener class="ch.qos.logback.core.status.NopStatusListener"/>
  <appender name="stderr" class="ch.qos.logback.core.ConsoleAppender">
    <target>System.err</target>
    <encoder>
      <!-- Control characters are replaced, so that nobody's text can forge a line. -->
      <pattern>%d{yyyy-MM-dd'T'HH:mm:ss.SSSX,UTC} %-5level %replace(%msg){'\p{Cc}', '?'}%n</pattern>
    </encoder>
  </appender>
  <!-- Event loops must not wait for the log; when it is full, lines are dropped. -->
  <appender name="queued" class="ch.qos.logback.classic.AsyncAppender">
    <queueSize>4096</queueSize>
    <neverBlock>true</neverBlock>
    <appender-ref ref="stderr"/>
  </appender>
  <shutdownHook/>

  <logger name="dev.gatehouse" level="INFO"/>
  <!-- At lower levels these quote request lines, which can hold secrets. -->
  <logger name="reactor.netty" level="ERROR"/>
  <logger name="io.netty" level="ERROR"/>
  <!-- It reports each client that breaks the protocol as an error. -->
  <logger name="reactor.netty.transport.ServerTransport" level="OFF"/>
  <logger name="org.apache" level="ERROR"/>
  <logger name="org.springframework" level="ERROR"/>
  <!-- We report the store's failures ourselves, once and without its address's options. -->
  <logger name="com.zaxxer.hikari" level="OFF"/>
  <logger name="org.flywaydb" level="OFF"/>
  <logger name="org.postgresql" level="OFF"/>
  <logger name="org.springframework.transaction" level="OFF"/>
  <root level="WARN">
    <appender-ref ref="queued"/>
  </root>
</configuration>
