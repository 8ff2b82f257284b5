<!-- Three servers in one JVM. Each keeps its own sessions, and ends their ids with its route. -->
<Server port="-1">
  <Service name="first">
    <Connector address="127.0.0.1" port="${port.first}"/>
    <Engine name="first" defaultHost="localhost" jvmRoute="first">
      <Realm className="org.apache.catalina.realm.MemoryRealm"/>
      <Host name="localhost"><Context path="/examples" docBase="${examples}"/></Host>
    </Engine>
  </Service>
  <Service name="second">
    <Connector address="127.0.0.1" port="${port.second}"/>
    <Engine name="second" defaultHost="localhost" jvmRoute="second">
      <Realm className="org.apache.catalina.realm.MemoryRealm"/>
      <Host name="localhost"><Context path="/examples" docBase="${examples}"/></Host>
    </Engine>
  </Service>
  <!-- With Spring Boot's habits: absolute redirects, forwarding headers, and a CORS check. -->
  <Service name="boot">
    <Connector address="127.0.0.1" port="${port.boot}"/>
    <Engine name="boot" defaultHost="localhost" jvmRoute="boot">
      <Realm className="org.apache.catalina.realm.MemoryRealm"/>
      <!-- the recipe's valve -->
      <Host name="localhost"><Context path="/examples" docBase="${examples}" useRelativeRedirects="false"/></Host>
    </Engine>
  </Service>
</Server>
