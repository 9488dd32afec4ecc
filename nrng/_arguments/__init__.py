"""Arguments as people pass them: conversion, checks, foreign arrays and errors."""
