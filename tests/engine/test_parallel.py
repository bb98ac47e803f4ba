from concurrent.futures import ThreadPoolExecutor

from threadpoolctl import threadpool_info

from climort_engine.common.parallel import single_threaded_blas


def blas_threads():
    return [each["num_threads"] for each in threadpool_info() if each["user_api"] == "blas"]


def test_blas_stays_on_one_thread_until_the_last_worker_ends():
    with single_threaded_blas():
        pass
    usual, first, second = blas_threads(), single_threaded_blas(), single_threaded_blas()
    # These threads outlive their work, as Qt's seem to Python to do.
    with ThreadPoolExecutor(1) as one, ThreadPoolExecutor(1) as other:
        one.submit(first.__enter__).result()
        other.submit(second.__enter__).result()
        one.submit(first.__exit__, None, None, None).result()
        during = blas_threads()
        other.submit(second.__exit__, None, None, None).result()
        assert (during, blas_threads()) == ([1] * len(usual), usual)
