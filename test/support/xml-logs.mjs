/** One error, in each logger's XML. */
export const XML_LOGS = {
  'layout-1.xml': `<log4j:event logger="shop.pay" timestamp="1767605400125" level="ERROR" thread="1">
<log4j:message><![CDATA[payment <failed>]]></log4j:message>
<log4j:throwable><![CDATA[java.lang.IllegalStateException: no card
\tat shop.Pay.charge(Pay.java:31)
]]></log4j:throwable>
<log4j:locationInfo class="shop.Pay" method="charge" file="Pay.java" line="31"/>
</log4j:event>
`,
  'layout-2.xml': `<?xml version="1.0" encoding="UTF-8"?>
<Events xmlns="http://logging.apache.org/log4j/2.0/events">
<Event xmlns="http://logging.apache.org/log4j/2.0/events" thread="1" level="ERROR" loggerName="shop.pay">
  <Instant epochSecond="1767605400" nanoOfSecond="125456000"/>
  <Message>payment &lt;failed></Message>
  <Thrown commonElementCount="0" message="no card" name="java.lang.IllegalStateException">
    <Cause commonElementCount="1" message="timed out" name="java.io.IOException"/>
    <ExtendedStackTrace>
      <ExtendedStackTraceItem class="shop.Pay" method="charge" file="Pay.java" line="31"/>
    </ExtendedStackTrace>
  </Thrown>
  <Source class="shop.Pay" method="charge" file="Pay.java" line="31"/>
</Event>
</Events>
`,
  'java0.log': `<?xml version="1.0" encoding="UTF-8" standalone="no"?>
<!DOCTYPE log SYSTEM "logger.dtd">
<log>
<record>
  <date>2026-01-05T09:30:00.125456Z</date>
  <millis>1767605400125</millis>
  <logger>shop.pay</logger>
  <level>SEVERE</level>
  <class>shop.Pay</class>
  <method>charge</method>
  <thread>1</thread>
  <message>payment &lt;failed&gt;</message>
  <exception>
    <message>java.lang.IllegalStateException: no card</message>
    <frame>
      <class>shop.Pay</class>
      <method>charge</method>
      <line>31</line>
    </frame>
  </exception>
</record>
`,
};
