pytest_plugins = ["tests.support.databases", "tests.support.service", "tests.support.browser"]
