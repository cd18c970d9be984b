"""Running the models that read crossings on Spark. pyspark is imported only once it is needed."""
