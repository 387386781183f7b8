mod searching;
