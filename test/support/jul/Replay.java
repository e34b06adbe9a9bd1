import java.io.*;
import java.nio.charset.StandardCharsets;
import java.time.Instant;
import java.util.*;
import java.util.logging.*;

/** Logs the lines of standard input (time, logger, level and message) through java.util.logging. */
public class Replay {
  public static void main(String[] arguments) throws IOException {
    List<Logger> used = new ArrayList<>();
    var input = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
    for (String line : input.lines().toList()) {
      String[] fields = line.split("\t", 4);
      Logger logger = Logger.getLogger(fields[1]);
      used.add(logger);
      Level level = Level.parse(fields[2]);
      // As `logger.fine` does, so that a disabled call takes no sequence number.
      if (!logger.isLoggable(level)) continue;
      LogRecord record = new LogRecord(level, fields[3]);
      record.setInstant(Instant.ofEpochMilli(Long.parseLong(fields[0])));
      record.setLoggerName(fields[1]);
      // A page doesn't know the caller either.
      record.setSourceClassName(null);
      logger.log(record);
    }
    // As a page does, it ends without closing its files.
    Runtime.getRuntime().halt(0);
  }
}
