"""Makes the call that `service.api.apart` pickles to standard input, and pickles what comes of it."""

import pickle
import sys

from openshop import InvalidInput
from worker.logs import configure_logging
from worker.processes import die_with_parent

if __name__ == "__main__":
    die_with_parent(int(sys.argv[1]))
    configure_logging()
    function, arguments = pickle.load(sys.stdin.buffer)
    try:
        result = function(*arguments)
    except (InvalidInput, MemoryError) as error:
        result = error
    pickle.dump(result, sys.stdout.buffer)
