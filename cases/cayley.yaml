# This file makes cases/ a course folder: a case may include any other in it.
paper: a4
