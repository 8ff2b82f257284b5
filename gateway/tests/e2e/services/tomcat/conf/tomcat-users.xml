<tomcat-users>
  <user username="clerk" password="tomcat-password" roles="tomcat"/>
</tomcat-users>
