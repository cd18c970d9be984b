"""One JVM serves every test here, as a driver and as a Spark Connect server, on loopback.

It is in a time zone with daylight saving, and set to start fast rather than to run fast.
"""

import pytest

from popest.config.spark import Spark
from popest.spark.session import open_session, what_is_missing
from spark_support import free_port

_JAVA = (
    "-Duser.timezone=Europe/Chisinau -XX:TieredStopAtLevel=1 -XX:ReservedCodeCacheSize=256m "
    "-XX:+UseSerialGC -Xmn1g -XX:+UnlockDiagnosticVMOptions -XX:-BytecodeVerificationRemote"
)


@pytest.fixture(scope="session")
def spark(tmp_path_factory):
    if missing := what_is_missing(is_remote=True) or what_is_missing():
        pytest.skip(missing)
    conf = {
        "spark.driver.extraJavaOptions": _JAVA,
        "spark.driver.memory": "2g",
        "spark.python.sql.dataFrameDebugging.enabled": False,
        "spark.sql.shuffle.partitions": 2,
        "spark.sql.codegen.wholeStage": False,
        "spark.sql.codegen.factoryMode": "NO_CODEGEN",
        "spark.sql.subexpressionElimination.enabled": False,
        "spark.sql.inMemoryColumnarStorage.compressed": False,
        "spark.sql.session.timeZone": "Europe/Chisinau",
        "spark.sql.warehouse.dir": str(tmp_path_factory.mktemp("catalog")),
        "spark.plugins": "org.apache.spark.sql.connect.SparkConnectPlugin",
        "spark.connect.grpc.binding.address": "127.0.0.1",
        "spark.connect.grpc.binding.port": free_port(),
    }
    with open_session(
        Spark(master="local[2]", conf=conf), tmp_path_factory.mktemp("spill")
    ) as session:
        yield session


@pytest.fixture(scope="session")
def on_spark(spark):
    return '\n[spark]\nmaster = "local[2]"\n'


@pytest.fixture(scope="session")
def over_connect(spark):
    port = spark.sparkContext.getConf().get("spark.connect.grpc.binding.port")
    return f'\n[spark]\nremote = "sc://127.0.0.1:{port}/;user_id=hunter2"\n'
