/** What the editor offers to start from, by title. */
export const EXAMPLES: Record<string, string> = {
  'log4j.properties': `# Apply, then use the shop and watch the files.
log4j.rootLogger=INFO, file, server
log4j.logger.shop.cart=DEBUG, cart

log4j.appender.file=org.apache.log4j.RollingFileAppender
log4j.appender.file.File=shop.log
log4j.appender.file.MaxFileSize=20KB
log4j.appender.file.MaxBackupIndex=3
log4j.appender.file.layout=org.apache.log4j.PatternLayout
log4j.appender.file.layout.ConversionPattern=%d %-5p %c [%X{user}] %m %data%n

log4j.appender.cart=org.apache.log4j.DailyRollingFileAppender
log4j.appender.cart.File=cart.log
log4j.appender.cart.DatePattern='.'yyyy-MM-dd-HH-mm
log4j.appender.cart.layout=org.apache.log4j.SimpleLayout

# An appender that needs a server ships to the playground's collector.
log4j.appender.server=org.apache.log4j.net.SocketAppender
log4j.appender.server.Threshold=WARN
`,

  'log4j.xml': `<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE log4j:configuration SYSTEM "log4j.dtd">
<log4j:configuration xmlns:log4j="http://jakarta.apache.org/log4j/">
  <appender name="file" class="org.apache.log4j.rolling.RollingFileAppender">
    <param name="File" value="shop.log"/>
    <rollingPolicy class="org.apache.log4j.rolling.FixedWindowRollingPolicy">
      <param name="FileNamePattern" value="old/shop-%i.log.gz"/>
    </rollingPolicy>
    <triggeringPolicy class="org.apache.log4j.rolling.SizeBasedTriggeringPolicy">
      <param name="MaxFileSize" value="20000"/>
    </triggeringPolicy>
    <layout class="org.apache.log4j.EnhancedPatternLayout">
      <param name="ConversionPattern" value="%d{HH:mm:ss}{UTC} %level %c{1.} %m%n"/>
    </layout>
  </appender>
  <root>
    <level value="debug"/>
    <appender-ref ref="file"/>
  </root>
</log4j:configuration>
`,

  'logging.properties (java.util.logging)': `handlers=java.util.logging.FileHandler
.level=INFO
shop.cart.level=FINE

java.util.logging.FileHandler.pattern=%h/shop%g.log
java.util.logging.FileHandler.limit=20000
java.util.logging.FileHandler.count=3
java.util.logging.FileHandler.formatter=java.util.logging.SimpleFormatter
`,
};
