<?xml version="1.0" encoding="UTF-8"?>
<testsuites name="hgamma" tests="{{ suites | map(attribute='cases') | map('length') | sum }}" failures="{{ suites | map(attribute='failures') | sum }}" errors="{{ suites | map(attribute='errors') | sum }}">
{% for suite in suites %}
  <testsuite name="{{ suite.name }}" tests="{{ suite.cases | length }}" failures="{{ suite.failures }}" errors="{{ suite.errors }}" skipped="{{ suite.skipped }}" time="{{ suite.seconds }}">
  {% for case in suite.cases %}
    <testcase name="{{ case.name }}" classname="{{ suite.name }}">
    {% if case.is_error %}
      <error message="{{ case.message }}">{{ case.details }}</error>
    {% elif case.verdict == "ungated" %}
      <skipped message="{{ case.message }}"/>
    {% elif case.verdict == "pass" %}
      <system-out>{{ case.message }}
{{ case.details }}</system-out>
    {% else %}
      <failure type="{{ case.verdict }}" message="{{ case.message }}">{{ case.details }}</failure>
    {% endif %}
    </testcase>
  {% endfor %}
  </testsuite>
{% endfor %}
</testsuites>
