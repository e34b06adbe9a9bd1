/** SMTPAppender's default `BufferSize`: the error and the records before it. */
export const MAIL_BUFFER_SIZE = 512;

const SERVER_CLASS =
  /(Socket(Hub)?|JDBC|DB|SMTP|Syslog|JMS(Queue)?|Telnet|NTEventLog|Multicast|UDP|TCP|Kafka(Log4j)?|Amqp|Gelf|Flume|ClickHouse)(Appender|Handler)$/i;

/** Whether that class of appender needs a socket, a database, a broker or the operating system. */
export function isServerClass(className: string): boolean {
  return SERVER_CLASS.test(className);
}
